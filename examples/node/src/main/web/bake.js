const fs = require("fs");
const defaults = require("./defaults.json");

const config = { ...defaults, apiUrl: process.env.API_URL ?? defaults.apiUrl };
fs.writeFileSync(process.argv[2], JSON.stringify(config));
