name: CI

on: [push, pull_request]

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v6
      # In a container the script runs as root, which it needs to install its tools and to start Slurm.
      - run: docker run --rm --env CI --volume "$PWD:/src" --workdir /src --env GOFLAGS=-buildvcs=false golang:1.26-bookworm bash .ci/run
