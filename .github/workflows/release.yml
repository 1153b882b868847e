name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    runs-on: ${{ matrix.os }}
    strategy:
      matrix:
        include:
          - { os: ubuntu-latest, target: x86_64-unknown-linux-gnu }
          - { os: ubuntu-24.04-arm, target: aarch64-unknown-linux-gnu }
          - { os: ubuntu-latest, target: s390x-unknown-linux-gnu }
          - { os: macos-latest, target: aarch64-apple-darwin }
          - { os: macos-latest, target: x86_64-apple-darwin }
          - { os: windows-latest, target: x86_64-pc-windows-msvc }
    steps:
      - uses: actions/checkout@v4
      - uses: PyO3/maturin-action@v1
        with:
          target: ${{ matrix.target }}
          manylinux: "2_28"
          args: --release --out wheels
      - name: Pack the wheel's own binary
        shell: bash
        env:
          TARGET: ${{ matrix.target }}
        run: |
          mkdir dist "dsect-$TARGET"
          cp wheels/*.whl dist/
          python -m zipfile --extract dist/*.whl unpacked
          install unpacked/dsect-*.data/scripts/dsect* "dsect-$TARGET/"
          cp LICENSE "dsect-$TARGET/"
          tar -czf "dist/dsect-$TARGET.tar.gz" "dsect-$TARGET"
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.target }}
          path: dist

  s390x:
    needs: build
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/download-artifact@v4
        with:
          path: dist
          merge-multiple: true
      - run: sudo apt-get update && sudo apt-get install --yes qemu-user libc6-s390x-cross libgcc-s1-s390x-cross
      - run: tar -xzf dist/dsect-x86_64-unknown-linux-gnu.tar.gz && tar -xzf dist/dsect-s390x-unknown-linux-gnu.tar.gz
      - run: .ci/same dsect-x86_64-unknown-linux-gnu/dsect qemu-s390x -L /usr/s390x-linux-gnu dsect-s390x-unknown-linux-gnu/dsect

  publish:
    needs: s390x
    if: github.ref_type == 'tag'
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          path: dist
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" dist/* --repo "$GITHUB_REPOSITORY" --generate-notes
        env:
          GH_TOKEN: ${{ github.token }}
