PYTHON ?= python3
BIN := .venv/bin

.PHONY: test lint

.venv/.installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --editable .
	touch $@

.venv/.installed-dev: .venv/.installed
	$(BIN)/pip install --quiet --editable '.[dev]'
	touch $@

lint: .venv/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

test: lint
	$(BIN)/pytest --quiet --numprocesses auto

.PHONY: vsix test-vscode

vsix:
	@command -v npm >/dev/null || { echo "The extension needs Node.js 20 and npm." >&2; exit 1; }
	cd vscode-extension && npm ci && npm run package

test-vscode: .venv/.installed vsix
	vscode-extension/scripts/install-code-server.sh >/dev/null
	cd vscode-extension && npm run lint && npm test
