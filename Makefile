GOLANGCI_LINT := v2.15.0
APIDIFF := v0.0.0-20261121134650-e1094eeca1b5
RELEASE := cdba247
FUZZTIME ?= 30s
export CGO_ENABLED := 0

SERVERS := $(patsubst %/package-lock.json,%/node_modules/.package-lock.json,$(wildcard e2e/*/package-lock.json))

.PHONY: build demo test test-waiting test-computing test-deps compiled lint api api-record bench soak fuzz dist clean

build:
	go build -o bin/ ./cmd/inkveil

demo: build
	@.ci/need chromium fonts-noto-cjk
	bin/inkveil demo

# Nobody debugs what is built for a check, and the compiler is quicker if it seldom collects.
test test-waiting test-computing lint api: export GOFLAGS := $(shell go env GOFLAGS) -gcflags=all=-dwarf=false
QUICK_GO := GOGC=off GOMEMLIMIT=1GiB go

# Jobs that started together on an empty cache would each compile the same packages.
compiled:
	$(QUICK_GO) build ./...

# Tests depend on files and programs that Go's test cache cannot see. The linter runs vet.
GO_TEST := $(QUICK_GO) test -count=1 -timeout 40m -vet=off -exec 'env GOGC=400 GOMEMLIMIT=off'
COMPUTING := ./analysis/... ./cipher/... ./editor/... ./internal/learn/...

test: test-waiting test-computing

# These drive browsers and daemons, so more run at once than a small machine has cores.
# The longest start first, so that none is left to run alone.
test-waiting: test-deps compiled
	$(GO_TEST) -p 3 ./e2e ./e2e/etherpad ./e2e/recipes ./e2e/... $$(go list ./... | grep -vxF "$$(go list $(COMPUTING))")

# Under make --jobs, these take what the others leave of the processor.
test-computing: test-deps compiled
	nice env $(GO_TEST) $(COMPUTING)

test-deps: node_modules/.package-lock.json
	@.ci/need chromium firefox-esr gnome-keyring dbus fonts-noto-cjk nodejs npm git dpkg keepassxc libkf5wallet-bin libqca-qt5-2-plugins
	@$(if $(SERVERS),$(MAKE) --silent $(SERVERS))

lint: .tools/golangci-lint node_modules/.package-lock.json
	GOGC=400 nice .tools/golangci-lint run
	node_modules/.bin/eslint --max-warnings 0 .
	node_modules/.bin/tsc -p tsconfig.json
	node_modules/.bin/tsc -p tsconfig.standin.json

# Fails if a name that was released is gone or changed. It needs no git history.
api: .tools/apidiff
	@changes=$$(GOOS=linux .tools/apidiff -m -incompatible .ci/released-api.zip inkveil 2>.tools/apidiff.log) || \
		{ cat .tools/apidiff.log; exit 1; }; \
	[ -z "$$changes" ] || { printf 'Programs written for the release would break:\n%s\n' "$$changes"; exit 1; }

# Writes the types that the release exports. The same Go and apidiff give the same bytes.
api-record: .tools/apidiff
	@set -e; source=$$(mktemp -d); trap 'rm -rf "$$source"' EXIT; \
	git archive -o "$$source/release.tar" $(RELEASE); cd "$$source"; tar -xf release.tar; \
	GOOS=linux GOARCH=amd64 GOFLAGS=-trimpath "$(CURDIR)/.tools/apidiff" -m -w "$(CURDIR)/.ci/released-api.zip" inkveil

bench:
	@.ci/need chromium
	go run ./e2e/bench

soak: test-deps
	INKVEIL_SOAK=1 go test -count=1 -timeout 3h -v ./e2e -run TestFaultRun

# go test fuzzes one target at a time.
fuzz:
	@set -e; for package in $$(go list ./...); do \
		targets=$$(go test -list '^Fuzz' $$package); \
		for target in $$(echo "$$targets" | grep '^Fuzz'); do \
			echo "$$package $$target"; \
			go test -run '^$$' -fuzz "^$$target$$" -fuzztime $(FUZZTIME) $$package; \
		done; \
	done

dist:
	@.ci/need dpkg
	go run ./installer/dist

clean:
	rm -rf bin dist .tools node_modules e2e/*/node_modules demo.png

# Optimising the linters would take longer than they run.
.tools/golangci-lint: .tools/$(GOLANGCI_LINT) | compiled
	GOBIN="$(CURDIR)/.tools" nice env $(QUICK_GO) install -ldflags='-s -w' -gcflags='github.com/...=-N -l -dwarf=false' \
		github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(GOLANGCI_LINT)
	@touch $@

.tools/apidiff: .tools/$(APIDIFF) | compiled
	GOBIN="$(CURDIR)/.tools" $(QUICK_GO) install golang.org/x/exp/cmd/apidiff@$(APIDIFF)
	@touch $@

# A new version has a new stamp, which rebuilds the tool.
.tools/$(GOLANGCI_LINT) .tools/$(APIDIFF):
	@mkdir -p .tools && touch $@

node_modules/.package-lock.json: package-lock.json
	@.ci/need nodejs npm
	npm ci --ignore-scripts --no-audit --no-fund

e2e/etherpad/node_modules/.package-lock.json: e2e/etherpad/package-lock.json
	cd e2e/etherpad && npm ci --omit=optional --ignore-scripts --no-audit --no-fund --loglevel=error

# The bundler's program is an optional package, one for each platform.
e2e/recipes/node_modules/.package-lock.json: e2e/recipes/package-lock.json
	cd e2e/recipes && npm ci --ignore-scripts --no-audit --no-fund --loglevel=error
