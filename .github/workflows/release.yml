# Builds the binaries, the wheels, the npm package and the page for a tag such as v1.2.3, and attaches them to a
# draft release. It publishes to no registry.
name: Release

on:
  push:
    tags: ["v[0-9]*"]

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  version:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - name: The tag names the version of the crate and of the npm package
        run: |
          grep --line-regexp --fixed-strings "version = \"${GITHUB_REF_NAME#v}\"" Cargo.toml
          test "v$(jq --raw-output .version web/package.json)" = "$GITHUB_REF_NAME"

  native:
    needs: version
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: ubuntu-22.04, target: x86_64-unknown-linux-gnu }
          - { os: ubuntu-22.04-arm, target: aarch64-unknown-linux-gnu }
          - { os: macos-latest, target: aarch64-apple-darwin }
          - { os: macos-latest, target: x86_64-apple-darwin }
          - { os: windows-latest, target: x86_64-pc-windows-msvc }
    runs-on: ${{ matrix.os }}
    env:
      TARGET: ${{ matrix.target }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - name: Build the command
        run: |
          rustup toolchain install stable --profile minimal --target "$TARGET" --no-self-update
          cargo +stable install --locked --path . --target "$TARGET" --root built --target-dir built/target
          cp README.md LICENSE-APACHE LICENSE-MIT built/bin
          mkdir dist
          tar -czf "dist/punchcut-$GITHUB_REF_NAME-$TARGET.tar.gz" -C built/bin .
      - name: Build the wheel
        uses: PyO3/maturin-action@v1
        with:
          target: ${{ matrix.target }}
          manylinux: auto
          rust-toolchain: stable
          args: --release --out dist
      - name: Try both
        if: matrix.target != 'x86_64-apple-darwin'
        run: |
          built/bin/punchcut trace samples/glyph.png -o command.svg
          python -m pip install dist/*.whl
          python -c 'import punchcut; punchcut.trace("samples/glyph.png").save("wheel.svg")'
          cmp command.svg wheel.svg
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.target }}
          path: dist

  sources:
    needs: version
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - uses: PyO3/maturin-action@v1
        with:
          command: sdist
          args: --out dist
      - uses: actions/upload-artifact@v4
        with:
          name: sources
          path: dist

  web:
    needs: version
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - name: Build the npm package and the page
        run: |
          rustup toolchain install stable --profile minimal --target wasm32-unknown-unknown --no-self-update
          mkdir dist
          npm pack ./web --pack-destination dist
          (cd web/dist/site && zip -r "$GITHUB_WORKSPACE/dist/punchcut-$GITHUB_REF_NAME-page.zip" .)
      - uses: actions/upload-artifact@v4
        with:
          name: web
          path: dist

  release:
    needs: [native, sources, web]
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          path: dist
          merge-multiple: true
      - name: Attach them to a draft release
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        run: gh release create "$GITHUB_REF_NAME" --draft --verify-tag --generate-notes dist/*
