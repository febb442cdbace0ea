name: windows

on: [push, pull_request]

permissions:
  contents: read

jobs:
  fixtures:
    uses: ./.github/workflows/fixtures.yml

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
