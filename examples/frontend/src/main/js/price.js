function price(cents) {
  return (cents / 100).toFixed(2) + ' ' + 'EUR';
}

if (typeof module === 'object') module.exports = price;
