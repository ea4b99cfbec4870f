PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint bench test-install vsix test-vscode

demo: .venv/.installed
	$(BIN)/lrgen check grammars/basic.dcg grammars/agreement.dcg
	mkdir -p build
	$(BIN)/lrgen compile grammars/basic.dcg -o build/basic.lrt --stats
	$(BIN)/lrgen generate build/basic.lrt 'mod(mod(see(mary, john), in(paris)), ynq)'
	$(BIN)/lrgen generate grammars/agreement.dcg --all 'chase(q(near, many(cat)), pro(she))'
	$(BIN)/lrgen generate grammars/geoquery.dcg --prose 'answer(count(river(loc_2(stateid(utah)))))'

test: lint
	$(BIN)/pytest --quiet -rs --numprocesses auto

lint: .venv/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# For example: make bench ARGS='--only training --queries queries.tsv'
bench: .venv/.installed-bench
	$(BIN)/python -m benchmarks $(ARGS)

# FROM may name any of wheel, sdist and git.
FROM ?= wheel
test-install: .venv/.installed-dev
	$(BIN)/python -m scripts.try_install $(FROM)

vsix:
	@command -v npm >/dev/null || { echo "The extension needs Node.js 20 and npm." >&2; exit 1; }
	cd vscode-extension && npm ci && npm run package

test-vscode: .venv/.installed vsix
	vscode-extension/scripts/install-code-server.sh >/dev/null
	cd vscode-extension && npm run lint && npm test

.venv/.installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --editable '.[compare]'
	touch $@

.venv/.installed-dev: .venv/.installed
	$(BIN)/pip install --quiet --editable '.[dev]'
	touch $@

.venv/.installed-bench: .venv/.installed
	$(BIN)/pip install --quiet --editable '.[bench]'
	touch $@
