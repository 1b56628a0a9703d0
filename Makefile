BIN = node_modules/.bin
SHTEST = node dist/shtest.cjs

.PHONY: build test lint bench expect

build: node_modules/.installed
	@node esbuild.config.js

node_modules/.installed: package-lock.json
	npm ci --no-audit --no-fund >&2
	@touch $@

node_modules/.tap-built: node_modules/.installed .taprc
	$(BIN)/tap build
	@touch $@

test: build node_modules/.tap-built
	$(BIN)/tap
	$(SHTEST) t

lint: node_modules/.installed
	$(BIN)/eslint .
	$(BIN)/tsc
	shellcheck --shell=sh $$(find harness -name '*.sh')

# Refreshes t/chainlint/*.expect; read the diff before you commit it.
expect: build
	cd t/chainlint && for test in *.test; do \
		node ../../dist/shtest.cjs lint --emit-all --no-color $$test >$${test%.test}.expect || test $$? = 1 || exit; \
	done

bench: build
	$(BIN)/tsx t/perf/bench.ts $(BENCH)
