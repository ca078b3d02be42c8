// The stamp is a text that identifies the sources that the addon was built from. addon-search.ts looks for
// the stamp in a file before it loads the file.
#ifndef TSFIND_STAMP
#define TSFIND_STAMP ""
#endif

__attribute__((used, visibility("default"))) const char tsfind_stamp[] = TSFIND_STAMP;
