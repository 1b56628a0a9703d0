BIN = node_modules/.bin
SHTEST = node dist/shtest.cjs

.PHONY: build test lint bench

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

bench: build
	$(BIN)/tsx t/perf/bench.ts $(BENCH)
