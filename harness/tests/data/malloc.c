/* Holds whichever malloc it is given to C's rules. It prints the first that is broken. */
#include <errno.h>
#include <malloc.h>
#include <pthread.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#define CHECK(rule) ((rule) ? (void)0 : (fprintf(stderr, "line %d: %s\n", __LINE__, #rule), _exit(1)))

enum { SHELVES = 256, THREADS = 4 };

/* A block that is full of one byte, so that any overlap with another shows. */
static struct shelf {
  pthread_mutex_t lock;
  char* block;
  size_t size;
  char fill;
} shelves[SHELVES];

static int is_full_of(const char* block, size_t size, char fill) {
  return size == 0 || (block[0] == fill && memcmp(block, block + 1, size - 1) == 0);
}

static void* churn(void* first_seed) {
  unsigned seed = (uintptr_t)first_seed;
  for (int round = 0; round < 5000; round++) {
    struct shelf* s = &shelves[rand_r(&seed) % SHELVES];
    size_t size = 1 + rand_r(&seed) % (1 << rand_r(&seed) % 20), align = 16;
    int way = rand_r(&seed) % 5;
    pthread_mutex_lock(&s->lock);
    CHECK(is_full_of(s->block, s->size, s->fill));
    if (way < 2) {
      CHECK(s->block = realloc(s->block, size));
      CHECK(is_full_of(s->block, size < s->size ? size : s->size, s->fill));
    } else {
      free(s->block);
      if (way == 2) CHECK((s->block = calloc(size, 1)) && is_full_of(s->block, size, 0));
      if (way == 3) CHECK(s->block = malloc(size));
      if (way == 4) CHECK(!posix_memalign((void**)&s->block, align = 8 << rand_r(&seed) % 20, size));
    }
    CHECK((uintptr_t)s->block % align == 0);
    CHECK((s->size = malloc_usable_size(s->block)) >= size);
    memset(s->block, s->fill = round, s->size);
    pthread_mutex_unlock(&s->lock);
  }
  return NULL;
}

static void* hold_locks(void* unused) {
  for (;;) free(malloc(40));
}

int main(void) {
  char *first = malloc(3000), *other = malloc(200), *second = malloc(3000);
  CHECK(other && second - first == 3072);

  void* kept = NULL;
  CHECK(malloc(0) != malloc(0) && malloc_usable_size(NULL) == 0);
  CHECK(!malloc(SIZE_MAX) && errno == ENOMEM);
  CHECK(!calloc(SIZE_MAX / 2, 4) && !pvalloc(SIZE_MAX) && !realloc(first, SIZE_MAX / 4));
  CHECK(posix_memalign(&kept, 24, 1) == EINVAL && posix_memalign(&kept, 64, SIZE_MAX) == ENOMEM && !kept);
  CHECK(!aligned_alloc(24, 1) && errno == EINVAL);
  CHECK((uintptr_t)valloc(1) % getpagesize() == 0 && (uintptr_t)memalign(24, 1) % 32 == 0);
  CHECK(!realloc(first, 0) && malloc(3000) == first);

  pthread_t threads[THREADS];
  for (uintptr_t i = 0; i < THREADS; i++) pthread_create(&threads[i], NULL, churn, (void*)i);
  for (int i = 0; i < THREADS; i++) pthread_join(threads[i], NULL);

  /* A child can allocate, whatever another thread was doing at the fork. */
  pthread_create(&threads[0], NULL, hold_locks, NULL);
  for (int i = 0, status; i < 30; i++) {
    if (fork() == 0) alarm(30), _exit(!malloc(40));
    CHECK(wait(&status) > 0 && status == 0);
  }
  return 0;
}
