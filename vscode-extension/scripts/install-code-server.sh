#!/usr/bin/env bash
# Installs code-server (VS Code in a browser) in the user's cache, once, and prints its entry file.
set -euo pipefail

version=4.100.3 # the last release that runs on Node 20
home="${XDG_CACHE_HOME:-$HOME/.cache}/lrgen/code-server-$version-node$(node -p process.versions.modules)"
node_prefix="$(node -p 'path.resolve(process.execPath, "../..")')"

missing=()
for tool in g++ make python3 pkg-config rg flock; do
    command -v "$tool" >/dev/null || missing+=("$tool")
done
command -v "${CHROMIUM:-chromium}" >/dev/null || missing+=("chromium (or set CHROMIUM)")
[ -f "$node_prefix/include/node/node.h" ] || missing+=("Node's C++ headers")
if [ ${#missing[@]} -gt 0 ]; then
    printf 'The VS Code tests need %s.\n' "${missing[@]}" >&2
    echo "On Debian: apt-get install chromium ripgrep g++ make pkg-config libkrb5-dev fonts-dejavu-core" >&2
    exit 1
fi

# The packages' own install scripts download binaries. Build the few that are needed instead.
install_code_server() {
    rm -rf "$home"
    mkdir -p "$home"
    cd "$home"
    echo '{"private": true}' >package.json
    export npm_config_nodedir="$node_prefix" npm_config_audit=false npm_config_fund=false
    npm install --ignore-scripts "code-server@$version"
    npm_config_build_from_source=true npm rebuild argon2
    cd node_modules/code-server/lib/vscode
    npm install --omit=dev --ignore-scripts
    ln -sfn node_modules node_modules.asar
    (cd extensions && npm install --omit=dev --ignore-scripts)
    mkdir -p node_modules/@vscode/ripgrep/bin
    ln -sf "$(command -v rg)" node_modules/@vscode/ripgrep/bin/rg
    npm rebuild @vscode/spdlog native-watchdog
    touch "$home/.installed"
}

mkdir -p "$(dirname "$home")"
exec 9>"$home.lock"
flock 9
if [ ! -f "$home/.installed" ]; then
    echo "Installing code-server $version in $home. This takes a few minutes, once." >&2
    install_code_server >&2
fi
echo "$home/node_modules/code-server/out/node/entry.js"
