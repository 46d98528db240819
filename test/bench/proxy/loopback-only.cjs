// Preloaded into supergateway, which listens on every interface and has no flag to say otherwise.
const { Server } = require('node:net');

const { listen } = Server.prototype;
Server.prototype.listen = function (port, ...rest) {
  return listen.call(this, Number(port), '127.0.0.1', ...rest.filter((each) => typeof each === 'function'));
};
