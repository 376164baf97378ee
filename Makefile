# These targets need only Python 3.11 or newer: each first brings .venv up to the pins in envs/.
PYTHON = python3
# Passed on, as in: make reproduce ARGS="lai --cores 1"
ARGS =

RUN = .venv/bin/python -m
COMPILE = $(RUN) uv pip compile --quiet --universal --python-version 3.11 --generate-hashes \
	--no-header --no-annotate $(ARGS)

.PHONY: reproduce test check summary lint lock env dev-env

reproduce: env
	@exec $(RUN) wearout reproduce $(ARGS)

test: dev-env
	$(RUN) pytest --numprocesses=auto $(ARGS)

# Fails if a result has moved from results/baseline.csv.
check: reproduce
	$(RUN) wearout check results

# Updates the committed summary of the findings.
summary: reproduce
	cp results/report/summary.md results/README.md
	rm -rf results/figures
	cp -R results/report/figures results/figures

lint: dev-env
	$(RUN) ruff check
	$(RUN) ruff format --check
	$(RUN) mypy
	.venv/bin/snakefmt --check Snakefile workflow
	$(RUN) snakemake --lint

# Pins what pyproject.toml asks for. ARGS=--upgrade moves every pin to the newest release.
lock:
	@$(PYTHON) envs/install.py
	$(COMPILE) --group installer --output-file envs/installer.txt
	$(COMPILE) pyproject.toml --all-extras --group build --output-file envs/requirements.txt
	$(COMPILE) pyproject.toml --all-extras --group build --group dev \
		--constraints envs/requirements.txt --output-file envs/requirements-dev.txt

env:
	@$(PYTHON) envs/install.py envs/requirements.txt

dev-env:
	@$(PYTHON) envs/install.py envs/requirements.txt envs/requirements-dev.txt
