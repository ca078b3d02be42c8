// The interface between the pool and a job. A job reads a subtree (subtree.c) or serves a request (request.c).
#pragma once

#include "directory.h"
#include "reply.h"

enum { INODE_SET_BITS = 1 << 17 };

// The settings that all jobs of one scan share.
struct scan {
  bool sorted;            // If false, a huge directory is read a few thousand entries at a time.
  bool natural;           // Whether a directory whose names are all ASCII is sorted naturally.
  bool children_first;    // Whether an entered directory's entry is repeated after its contents.
  bool whole_directories; // Whether a directory must come in one block if none of its subdirectories is read.
  uint32_t stat_types;    // A bit for each entry type whose metadata is fetched while reading.
  uint32_t fields;        // The metadata fields to fetch.
  bool exact_metadata;    // See `exactMetadata` in src/read/reader.ts.
  atomic_bool cancelled;
  // A bitmap of the directories that might form a loop, indexed by inode % INODE_SET_BITS. A job
  // that reads a subtree must not enter these directories.
  atomic_uchar stop_inodes[INODE_SET_BITS / 8];
};

struct listing;
struct node;

// One thread, with its reusable memory.
struct worker {
  struct worker *next; // The next thread in the pool's list.
  struct scan *scan;   // The scan of the current job.
  uint64_t start_microseconds; // When the job's `run` was called, or 0. Guarded by the pool's lock.
  bool may_retry; // Whether the pool will call `run` again if it fails for lack of descriptors.

  // The next fields describe the directory that this thread is reading for a subtree job.
  struct node *node; // Guarded by the pool's lock. NULL once nobody waits for the result.
  struct directory *directory;
  unsigned depth;
  atomic_bool is_opening;
  struct listing *listing;

  struct entries entries;
  struct buffer text;
  struct dirstream_records records;
};

// What a job's `run` method returns after a worker thread has done one piece of the job's work.
struct outcome {
  int error;      // ENOMEM ends the scan. After EMFILE or ENFILE the run may be repeated.
  size_t entries; // How many entries were read or looked up.
};

struct job {
  const struct job_methods *methods;
  atomic_uint references;
  uint32_t slot; // The number by which JavaScript refers to the job.

  // Guarded by the pool's lock.
  bool has_work;
  bool has_output;
  bool is_complete;   // No worker has anything left to add.
  size_t bytes_ahead; // Bytes that have been read but not yet packed into a reply.
};

// The methods of a job. Some are called with the pool's lock held, as noted.
struct job_methods {
  // A worker calls these three methods in order, to claim some work, do the work, and publish the result.
  void (*claim)(struct job *job, struct worker *worker); // Called with the lock held.
  struct outcome (*run)(struct job *job, struct worker *worker);
  void (*publish)(struct job *job, struct worker *worker); // Called with the lock held.

  // The JavaScript thread calls the remaining methods. `pack` writes a reply, and returns 0 or an errno.
  int (*pack)(struct job *job, struct reply_writer *writer);
  // `resume` and `skip_stalled` are optional, and are for jobs that send several replies. `resume`
  // is called after `pack`, with the pool's lock held.
  void (*resume)(struct job *job);
  // Stops waiting for a directory whose open call seems to hang. Called with the pool's lock held.
  void (*skip_stalled)(struct job *job);

  // Called by whoever drops the last reference.
  void (*destroy)(struct job *job);
};

static inline void job_release(struct job *job) {
  if (atomic_fetch_sub(&job->references, 1) == 1) job->methods->destroy(job);
}
