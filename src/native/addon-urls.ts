/**
 * For each addon in the package, the URL that it has after bundling. The build for bundlers
 * replaces this file with the list that scripts/addon-urls.mjs writes.
 */
export const ADDON_URLS: Record<string, (() => URL) | undefined> = {};
