CARGO ?= cargo
TARGET := $(or $(CARGO_TARGET_DIR),target)
BENCH := $(TARGET)/release/microcp-bench
PEER := $(TARGET)/release/microcp-gecode

# Git ignores these two folders. A run resumes its folder, or sets it aside if the code has changed.
RESULTS ?= results/local
REPORTS ?= reports/local
# More options for `microcp-bench run`, as in RUN_FLAGS='--pin 3'.
RUN_FLAGS ?=
# The revision that `make regress` compares with, if not its own choice, and more of its options.
BASE ?=
REGRESS_FLAGS ?=
# For `make challenge`: the checkout, then seconds and lists with commas in place of the suite's own.
CHALLENGE ?= ../mzn-challenge
LIMIT ?=
THREADS ?=
SOLVERS ?=
# The name of its folders, so that studies with other limits can stand side by side.
STUDY ?= challenge

.PHONY: build peer solvers reproduce reproduce-full speed minizinc challenge flatzinc allocators engines scaling publish regress test test-long test-minizinc test-external test-browser lint lint-python

build:
	$(CARGO) build --locked --release -p microcp-bench

peer: $(PEER)

$(PEER): $(wildcard harness/peers/gecode/* instances/*.txt)
	harness/peers/gecode/build.sh $@ $(TARGET)/gecode

# Both at once. If the peer does not build, `run` says how to add it and goes on.
solvers:
	@mkdir -p $(TARGET); $(MAKE) peer >$(TARGET)/peer.log 2>&1 & $(MAKE) -s build; status=$$?; wait; exit $$status

# $(call measure,SUITE[,FILE]) leaves `status` at 1 if a run was wrong, so that a report is still made.
measure = $(BENCH) run $(or $(2),$(1)) --out $(RESULTS)/$(1) --set-aside $(RUN_FLAGS); status=$$?; test $$status -le 1
report = $(BENCH) report $(RESULTS)/$(1) --out $(REPORTS)/$(1)

reproduce: SUITE = paper
reproduce-full: SUITE = paper-full
reproduce reproduce-full: solvers
	@$(call measure,$(SUITE)) || exit; \
	$(BENCH) profile --out $(RESULTS)/$(SUITE) || echo "The report will have no profiles."; \
	$(call report,$(SUITE)) && exit $$status

speed: build peer
	@$(call measure,speed) && $(call report,speed) --print headline && exit $$status

# The MiniZinc solver, installed under the target folder only.
flatzinc:
	$(CARGO) build --locked --release -p fzn-microcp
	@$(TARGET)/release/fzn-microcp --install-minizinc $(TARGET)/minizinc >/dev/null
with_solver = export MZN_SOLVER_PATH="$(abspath $(TARGET))/minizinc$${MZN_SOLVER_PATH:+:$$MZN_SOLVER_PATH}"

# The ten benchmarks as MiniZinc models.
minizinc: build flatzinc
	@$(with_solver); \
	$(call measure,minizinc,instances/minizinc/minizinc.toml) && $(call report,minizinc) && exit $$status

# Problems of the MiniZinc Challenge. After a change, only the runs that it touches are made again.
challenge: build flatzinc
	@test -d '$(CHALLENGE)' || { echo 'Set CHALLENGE to a checkout of github.com/MiniZinc/mzn-challenge.' >&2; exit 2; }
	@$(with_solver); \
	$(BENCH) run instances/challenge.toml --out $(RESULTS)/$(STUDY) --update --cache $(TARGET)/flatzinc \
		--set root="$$(realpath '$(CHALLENGE)')" $(if $(LIMIT),--set time_limit_s=$(LIMIT)) \
		$(if $(THREADS),--set threads=$(THREADS)) $(if $(SOLVERS),--set 'solvers=$(SOLVERS)') $(RUN_FLAGS); \
	status=$$?; test $$status -le 1 && $(call report,$(STUDY)) --print ranking && exit $$status

allocators: solvers
	@$(call measure,allocators) || exit; \
	$(call report,allocators) --print allocators-time --print allocators-memory && exit $$status

engines: build
	@$(call measure,engines) && $(call report,engines) --print learning && exit $$status

# How a first solution's cost grows with size. SCALING='learning 1000,10000 circuit' picks engines, sizes and models.
scaling:
	$(CARGO) run --locked --release -p microcp-learn --example scaling -- $(SCALING)

# Puts a finished study in place of the committed one, without the solvers' output or this machine's names.
publish: build
	@case '$(STUDY)' in ''|local|.*|*[!A-Za-z0-9._-]*) echo 'Set STUDY to the name of a folder in $(RESULTS).' >&2; exit 2;; esac
	$(BENCH) export-study '$(RESULTS)/$(STUDY)' --out results/$(STUDY) --replace --no-files --no-logs
	rm -rf reports/$(STUDY)
	$(BENCH) report results/$(STUDY) --out reports/$(STUDY)

regress: build
	@$(BENCH) regress $(if $(BASE),'$(BASE)') $(REGRESS_FLAGS) \
		--markdown $(TARGET)/regress/comparison.md --json $(TARGET)/regress/comparison.json

test:
	$(CARGO) test --locked --workspace

# Both engines on many more cases: with overflow checks, then on other cases as it is released.
SCALE ?= 30
SEED ?= 1
test-long: export MICROCP_TEST_SCALE = $(SCALE)
test-long:
	MICROCP_TEST_SEED=$(SEED)0 $(CARGO) test --locked -p microcp --test correctness --profile checked
	MICROCP_TEST_SEED=$(SEED)1 $(CARGO) test --locked -p microcp --test correctness --release -- --include-ignored
	MICROCP_TEST_SEED=$(SEED)2 $(CARGO) test --locked -p microcp-learn --test learning --profile checked

# MiniZinc 2.10, which needs Node and npm.
CURRENT_MINIZINC := $(abspath $(TARGET))/minizinc-package
$(CURRENT_MINIZINC)/package.json: .ci/current-minizinc
	.ci/current-minizinc $(CURRENT_MINIZINC)

test-minizinc test-external: export MICROCP_MINIZINC_PACKAGE = $(CURRENT_MINIZINC)

# Every global constraint, compiled by MiniZinc 2.10.
test-minizinc: $(CURRENT_MINIZINC)/package.json
	$(CARGO) test --locked --workspace --test library -- --ignored current_compiler

# Optuna for the example of tuning, and the tools that check its script.
PYTHON_TOOLS := $(abspath $(TARGET))/python-tools
$(PYTHON_TOOLS)/ready:
	python3 -m venv $(PYTHON_TOOLS)
	$(PYTHON_TOOLS)/bin/pip install --quiet optuna ruff mypy
	touch $@

lint-python: $(PYTHON_TOOLS)/ready
	$(PYTHON_TOOLS)/bin/ruff format --no-cache --line-length 100 --check examples/tuning
	$(PYTHON_TOOLS)/bin/ruff check --no-cache examples/tuning
	$(PYTHON_TOOLS)/bin/mypy --strict --cache-dir $(TARGET)/mypy examples/tuning

# The harness tests that `make test` lists as ignored. They need Gecode, MiniZinc, valgrind, Slurm and MiniSat.
test-external: $(PEER) $(CURRENT_MINIZINC)/package.json $(PYTHON_TOOLS)/ready
	MICROCP_GECODE=$(abspath $(PEER)) MICROCP_PYTHON=$(PYTHON_TOOLS)/bin/python .ci/with-slurm \
		$(CARGO) test --locked --workspace --test regress --test tools --test slurm --test minizinc --test tuning -- --ignored

# Lays out the committed reports and two fresh ones in Chromium.
test-browser: PAGES = $(TARGET)/browser-check
test-browser: build
	$(BENCH) run smoke --out $(PAGES)/results --set-aside
	$(BENCH) report $(PAGES)/results --out $(PAGES)/smoke
	$(BENCH) report harness/tests/data/awkward-names.csv --out $(PAGES)/names
	.ci/browser-check $(PAGES)/smoke/index.html $(PAGES)/names/index.html $(wildcard reports/*/index.html)

lint:
	$(CARGO) fmt --all --check
	$(CARGO) clippy --locked --workspace --all-targets -- -D warnings
	$(CARGO) check --locked --workspace
	RUSTDOCFLAGS='-D warnings' $(CARGO) doc --locked --workspace --no-deps
