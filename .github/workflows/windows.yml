name: windows

on: [push, pull_request]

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

  native-driver:
    needs: fixtures
    runs-on: windows-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - uses: actions/download-artifact@v4
        with:
          name: fixtures
          path: build/fixtures
      - run: npm ci
      - run: npm run check:dlls -- C:\Windows\System32
      - run: npm run check:dlls -- C:\Windows\SysWOW64
      - run: npm run test:e2e
