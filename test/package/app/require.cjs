const { solve } = require('clearbound');
require('clearbound/node');
const { runInWorker } = require('clearbound/worker');
const { lastField, lists, problem } = require('./problem.js');

lastField(runInWorker(problem, { every: 200 })).then((streamed) => {
  console.log(JSON.stringify([lists(solve(problem).field), streamed]));
});
