// Makes one binary. It must run under the Node version that goes into it, which writes the blob.
const { default: sea } = require('@yao-pkg/pkg/lib-es5/sea.js');

const { entry, target, nodePath, output, seaConfig } = JSON.parse(process.argv[2]);
const [system, arch] = target.split('-');
const platform = system === 'darwin' ? 'macos' : system;

sea(entry, {
  targets: [{ nodeRange: `node${process.versions.node}`, platform, arch, output }],
  nodePath,
  // Beside `nodePath`, this only keeps pkg from running a foreign Node to ask for its version.
  useLocalNode: true,
  signature: process.platform === 'darwin',
  seaConfig,
});
