name: fixtures

# Builds the tests' Windows programs with MinGW, for the other workflows.
on: workflow_call

permissions:
  contents: read

jobs:
  fixtures:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - run: sudo apt-get update && sudo apt-get install -y gcc-mingw-w64-x86-64 gcc-mingw-w64-i686
      - run: node scripts/fixtures.js
      - uses: actions/upload-artifact@v4
        with:
          name: fixtures
          path: build/fixtures
