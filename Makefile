BIN = node_modules/.bin
SHTEST = node dist/shtest.cjs
FORMATTED = '**/*.{ts,js}'

.PHONY: build run test lint format bench expect

build: node_modules/.installed
	@node esbuild.config.js

run: build
	@$(SHTEST) t/t6300-*.sh

node_modules/.installed: package-lock.json
	npm ci --no-audit --no-fund >&2
	@touch $@

node_modules/.tap-built: node_modules/.installed .taprc
	$(BIN)/tap build
	@touch $@

test: build node_modules/.tap-built
	$(BIN)/tap; status=$$?; $(SHTEST) t && exit $$status

lint: node_modules/.installed
	$(BIN)/prettier --check --log-level=warn $(FORMATTED)
	$(BIN)/eslint .
	$(BIN)/tsc
	shellcheck --shell=sh $$(find harness -name '*.sh')

# Refreshes t/chainlint/*.expect and the example output in the manual. Read the diff before you commit it.
expect: build
	$(BIN)/tsx t/unit/docs/refresh.ts
	cd t/chainlint && for test in *.test; do \
		node ../../dist/shtest.cjs lint --emit-all --no-color $$test >$${test%.test}.expect || test $$? = 1 || exit; \
	done

# GIT and SHARNESS are the folders of ready checkouts, and WAITING has the scripts of a suite that mostly waits.
# ONLY picks benchmarks by name, ROUNDS cuts their rounds,
# and BUILDS names each shtest.cjs to measure, if not this one. See docs/performance.md.
bench: build
	$(BIN)/tsx t/perf/bench.ts --git='$(GIT)' --sharness='$(SHARNESS)' --waiting='$(WAITING)' \
		--rounds='$(ROUNDS)' $(BUILDS:%=--build=%) $(ONLY)

format: node_modules/.installed
	$(BIN)/prettier --write --log-level=warn $(FORMATTED)
