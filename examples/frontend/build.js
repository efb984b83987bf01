const fs = require('node:fs');
const { minify } = require('uglify-js');

const currency = JSON.stringify(process.env.CURRENCY ?? 'EUR');
const source = fs.readFileSync('src/main/js/price.js', 'utf8').replace("'EUR'", currency);
fs.mkdirSync('target/classes/static', { recursive: true });
fs.writeFileSync('target/classes/static/app.js', minify(source).code);
