// The package's root. It also has the glob functions, so that one `overrides` entry can put tsfind in
// tinyglobby's place.
export * from './glob/index';
export * from './library/index';
