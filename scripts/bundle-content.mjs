// Bundles the two packages that know the types of files. The command and the library share the result.
import { createRequire } from 'node:module';
import { build } from 'esbuild';

const FILE_TYPE = 'vendor/file-type.js';

/** Leaves file-type out of a bundle, which then loads it on first use. */
export const fileTypeLoadedLate = {
  name: 'file-type-loaded-late',
  setup(bundler) {
    bundler.onResolve({ filter: /^file-type\/core$/ }, () => ({
      path: `./${FILE_TYPE}`,
      external: true,
    }));
  },
};

/** Of mime-db's 200 kB, only the extensions of media are needed, and not their subtypes. */
export const mediaExtensionsOnly = {
  name: 'media-extensions-only',
  setup(bundler) {
    bundler.onResolve({ filter: /^mime-db$/ }, ({ path }) => ({ path, namespace: 'media' }));
    bundler.onLoad({ filter: /./, namespace: 'media' }, () => {
      const types = Object.entries(createRequire(import.meta.url)('mime-db'));
      const media = ['audio/', 'font/', 'image/', 'video/'].map((start) => {
        const lists = types.map(
          ([type, { extensions }]) => (type.startsWith(start) && extensions) || [],
        );
        return [start, { extensions: lists.flat() }];
      });
      return { contents: `module.exports = ${JSON.stringify(Object.fromEntries(media))};` };
    });
  },
};

/** file-type's zip reader logs through `debug`, which would read the environment and load node:tty. */
export const withoutDebug = {
  name: 'without-debug',
  setup(bundler) {
    bundler.onResolve({ filter: /^debug$/ }, ({ path }) => ({ path, namespace: 'silent' }));
    bundler.onLoad({ filter: /./, namespace: 'silent' }, () => ({
      contents: 'export default () => () => {};',
    }));
  },
};

/** jest's jsdom lacks the globals that file-type uses. Of a Response, it needs only one method. */
const WEB_GLOBALS = `const { TextDecoder, TextEncoder, ReadableStream, TransformStream, DecompressionStream, Response } =
  'DecompressionStream' in globalThis ? globalThis : {
    ...require('node:util'),
    ...require('node:stream/web'),
    Response: function (stream) { this.arrayBuffer = () => require('node:stream/consumers').arrayBuffer(stream); },
  };`;

export function bundleFileType(options) {
  return build({
    ...options,
    stdin: { contents: "export { fileTypeFromBlob } from 'file-type/core';", resolveDir: '.' },
    outfile: `dist/${FILE_TYPE}`,
    plugins: [withoutDebug],
    define: { 'globalThis.TextDecoder': 'TextDecoder', 'globalThis.TextEncoder': 'TextEncoder' },
    banner: { js: WEB_GLOBALS },
  });
}
