name: Publish the browser build

on:
  push:
    branches: [main]
  workflow_dispatch:

permissions:
  contents: write

concurrency: pages

jobs:
  publish:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install 1.95 && rustup default 1.95
      - run: scripts/web "$RUNNER_TEMP/site"
      # The branch holds only the latest build, as a single commit.
      - name: Push to gh-pages
        run: |
          touch "$RUNNER_TEMP/site/.nojekyll"
          git checkout --orphan gh-pages
          git --work-tree "$RUNNER_TEMP/site" add --all
          git -c user.name='github-actions[bot]' \
              -c user.email='41898282+github-actions[bot]@users.noreply.github.com' \
              commit --message "Publish $GITHUB_SHA"
          git push --force origin gh-pages
