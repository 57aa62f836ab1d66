CARGO ?= cargo
TARGET := $(or $(CARGO_TARGET_DIR),target)
BENCH := $(TARGET)/release/microcp-bench
PEER := $(TARGET)/release/microcp-gecode

# Git ignores these two folders. A run resumes its folder, or sets it aside if the code has changed.
RESULTS ?= results/local
REPORTS ?= reports/local
# More options for `microcp-bench run`, as in RUN_FLAGS='--pin 3'.
RUN_FLAGS ?=

.PHONY: build peer reproduce reproduce-full speed test test-external lint

build:
	$(CARGO) build --locked --release -p microcp-bench

peer: $(PEER)

$(PEER): $(wildcard harness/peers/gecode/* instances/*.txt)
	harness/peers/gecode/build.sh $@ $(TARGET)/gecode

# $(call measure,SUITE) leaves `status` at 1 if a run was wrong, so that a report is still made.
measure = $(BENCH) run $(1) --out $(RESULTS)/$(1) --set-aside $(RUN_FLAGS); status=$$?; test $$status -le 1
report = $(BENCH) report $(RESULTS)/$(1) --out $(REPORTS)/$(1)

reproduce: SUITE = paper
reproduce-full: SUITE = paper-full
reproduce reproduce-full:
	@$(MAKE) -s peer & $(MAKE) -s build; status=$$?; wait; exit $$status
	@$(call measure,$(SUITE)) || exit; \
	$(BENCH) profile --out $(RESULTS)/$(SUITE) || echo "The report will have no profiles."; \
	$(call report,$(SUITE)) && exit $$status

speed: build peer
	@$(call measure,speed) && $(call report,speed) --print headline && exit $$status

test:
	$(CARGO) test --locked --workspace

# The tests that `make test` lists as ignored. They need Gecode, valgrind and Slurm.
test-external: $(PEER)
	MICROCP_GECODE=$(abspath $(PEER)) .ci/with-slurm \
		$(CARGO) test --locked --workspace --test tools --test slurm -- --ignored

lint:
	$(CARGO) fmt --all --check
	$(CARGO) clippy --locked --workspace --all-targets -- -D warnings
	$(CARGO) check --locked --workspace
	RUSTDOCFLAGS='-D warnings' $(CARGO) doc --locked --workspace --no-deps
