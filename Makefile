CARGO ?= cargo

.PHONY: test lint

test:
	$(CARGO) test --locked --workspace

lint:
	$(CARGO) fmt --all --check
	$(CARGO) clippy --locked --workspace --all-targets -- -D warnings
	$(CARGO) check --locked --workspace
	RUSTDOCFLAGS='-D warnings' $(CARGO) doc --locked --workspace --no-deps
