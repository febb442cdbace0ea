name: release

# A tag publishes a release. Started by hand, it only leaves the files as the run's artifact.
on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  fixtures:
    uses: ./.github/workflows/fixtures.yml

  build:
    needs: fixtures
    runs-on: windows-latest
    timeout-minutes: 30
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - uses: actions/download-artifact@v4
        with:
          name: fixtures
          path: build/fixtures
      - name: Check that the tag names the package's version
        if: github.ref_type == 'tag'
        run: test "$GITHUB_REF_NAME" = "v$(node -p 'require("./package.json").version')"
      - run: npm ci
      - run: npm run build:exe -- --release

      - name: Run doctor and the main job, away from the clone and without Node
        shell: cmd
        working-directory: ${{ runner.temp }}
        run: |
          set "PATH=%SystemRoot%\System32"
          copy "%GITHUB_WORKSPACE%\build\release\contap.exe" . || exit /b 1
          contap.exe doctor || exit /b 1
          contap.exe run "%GITHUB_WORKSPACE%\build\fixtures\x64\hello.exe" > x64.txt || exit /b 1
          contap.exe run "%GITHUB_WORKSPACE%\build\fixtures\x86\hello.exe" > x86.txt || exit /b 1
      - name: Check what it captured
        run: for arch in x64 x86; do printf 'кошка 日本国\n' | cmp - "$RUNNER_TEMP/$arch.txt"; done

      - id: frida
        run: echo "version=$(node -p 'require("./frida.config.json").fridaVersion')" >> "$GITHUB_OUTPUT"
      - name: Fetch Frida's licence, which its npm package lacks
        uses: actions/checkout@v4
        with:
          repository: frida/frida
          ref: ${{ steps.frida.outputs.version }}
          path: build/frida
          sparse-checkout: COPYING
          sparse-checkout-cone-mode: false
      - name: Add the tarball, that licence and the checksums
        run: |
          npm pack --pack-destination build/release
          cd build/release
          { printf '\n\n===== Frida =====\n\n'; cat ../frida/COPYING; } >> licences.txt
          sha256sum contap.exe *.tgz licences.txt > SHA256SUMS
      - uses: actions/upload-artifact@v4
        with:
          name: contap
          path: build/release

  publish:
    if: github.ref_type == 'tag'
    needs: build
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          name: contap
      - run: gh release create "$GITHUB_REF_NAME" --repo "$GITHUB_REPOSITORY" --generate-notes *
        env:
          GH_TOKEN: ${{ github.token }}
