# Tests main and pull requests, and publishes main to GitHub Pages.
# In the repository's settings, set the source of Pages to "GitHub Actions".
name: Book

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11" # The oldest dependencies have wheels for it.
          cache: pip
      - name: Install TeX
        run: |
          sudo apt-get update -qq
          sudo apt-get install -y -qq --no-install-recommends texlive-latex-base texlive-latex-recommended
      - run: make data
      - run: make book
        env:
          XDG_CACHE_HOME: ${{ runner.temp }} # The site must build without the data.
          https_proxy: http://127.0.0.1:9
      - run: make test
        env:
          POWERGAIN_SITE: _build/html
      - run: make test-install
      - uses: actions/upload-pages-artifact@v5
        with:
          path: _build/html

  other-pythons:
    runs-on: ubuntu-latest
    strategy:
      matrix:
        # The one that Colab runs, and the newest for which every dependency has wheels.
        python: ["3.13", "3.15"]
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
          cache: pip
      - name: Install TeX
        run: |
          sudo apt-get update -qq
          sudo apt-get install -y -qq --no-install-recommends texlive-latex-base texlive-latex-recommended
      - run: make data
      - run: make test

  publish:
    if: github.event_name == 'push'
    needs: test
    runs-on: ubuntu-latest
    concurrency: pages
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deploy.outputs.page_url }}
    steps:
      - id: deploy
        uses: actions/deploy-pages@v5
