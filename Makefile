TABLES := table-2.1 table-2.2 table-3.1
EXPERIMENTS := $(basename $(notdir $(sort $(wildcard experiments/*.toml))))
STATICCHECK := honnef.co/go/tools/cmd/staticcheck@v0.8.2

VERSION := $(shell git describe --tags --always 2>/dev/null || echo devel)
COMMIT := $(shell git rev-parse HEAD 2>/dev/null)$(shell git diff --quiet HEAD -- '*.go' '*.s' go.mod 2>/dev/null || echo -modified)
STAMP := github.com/stochknap/skp/harness/internal/report
LDFLAGS := -X $(STAMP).version=$(VERSION) -X $(STAMP).commit=$(COMMIT)

.PHONY: build tables experiments test soak test-purego test-browser test-slurm check coverage bench fuzz lint lint-python compare dist

build:
	go build -ldflags "$(LDFLAGS)" -o bin/ ./harness/cmd/skp

tables: build
	bin/skp run --fresh $(TABLES)

experiments: build
	bin/skp run --fresh $(EXPERIMENTS)
	for name in recourse exponential burglar markov sequential arrivals kept; do \
		bin/skp solve experiments/problems/$$name.toml --plot plots/answers/$$name.png || exit; \
	done

test:
	go test ./...

# The seeded property tests with many more rounds. SOAK=100 runs longer still.
SOAK := 20
soak:
	SKP_SOAK=$(SOAK) go test -count=1 -timeout 0 ./solvers/...

# The kernels' Go twins must pass the same gate.
test-purego:
	go test -tags purego ./solvers/internal/kernel
	go run -tags purego ./harness/cmd/skp check $(EXPERIMENTS)

# Needs Chromium on the PATH, or the browser that SKP_BROWSER names.
test-browser:
	go test -count=1 -tags browser -run Browser ./harness

test-slurm:
	scripts/with-slurm go test -count=1 -tags slurm -run Slurm ./harness

check: build
	bin/skp check $(EXPERIMENTS)

# What the gate runs under solvers. `go tool cover -html bin/coverage.out` then shows the lines.
coverage:
	scripts/coverage $(EXPERIMENTS)

bench:
	go test -run '^$$' -bench . -benchmem ./...

fuzz:
	for target in Problem Items Manifest; do go test -run '^$$' -fuzz "^Fuzz$$target$$" -fuzztime 30s ./harness/internal/manifest || exit; done
	for target in Workbook Duration Moment; do go test -run '^$$' -fuzz "^Fuzz$$target$$" -fuzztime 30s ./harness/internal/input || exit; done

lint:
	@unformatted=$$(gofmt -l .) && test -z "$$unformatted" || { echo "gofmt would change: $$unformatted"; exit 1; }
	go vet -tags slurm,browser ./...
	go vet -tags purego ./solvers/internal/kernel
	GOOS=windows GOARCH=amd64 go vet ./...
	GOOS=darwin GOARCH=arm64 go vet ./...
	go run $(STATICCHECK) -tags slurm,browser ./...
	go run $(STATICCHECK) -tags purego ./solvers/internal/kernel

# Needs flake8 and mypy.
lint-python:
	scripts/lint-python

compare:
	go run ./scripts/compare -rows '$(ROWS)'

dist:
	scripts/dist $(VERSION) "$(LDFLAGS)"
