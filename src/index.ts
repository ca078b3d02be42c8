// The package's main entry point. It also exports the glob functions, so that a single `overrides`
// entry in package.json can replace tinyglobby with tsfind.
export * from './glob/index';
export * from './library/index';
