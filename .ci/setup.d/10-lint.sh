conda_install golangci-lint=2.12.2
# Cached findings name the clone that they came from, which may be gone.
export GOLANGCI_LINT_CACHE=$SCRATCH/lint
