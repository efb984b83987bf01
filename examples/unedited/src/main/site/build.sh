# Stands for a bundler: it reads a source and the variable CURRENCY, and writes a page.
set -e
mkdir -p target/classes/static
sed "s/@CURRENCY@/${CURRENCY:-EUR}/" src/main/site/index.html >target/classes/static/index.html
