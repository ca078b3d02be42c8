// The last step before packing, once every addon is in dist/native. setup.mjs undoes it.
import { writeAddonUrls } from './addon-urls.mjs';
import { useTarballManifest } from './manifest.mjs';

writeAddonUrls();
useTarballManifest();
