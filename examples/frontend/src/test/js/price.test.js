const assert = require('node:assert');
const test = require('node:test');
const price = require('../../main/js/price.js');

test('a price has two decimals', () => assert.equal(price(1250), '12.50 EUR'));
