/* One call in JSON, from several threads at once. */
#include <demon.h>
#include <stdlib.h>
#include <string.h>
#ifndef _WIN32
#include <pthread.h>
#endif

#include "check.h"

static int answers(const char *request, const char *part) {
  char *answer = demon_solve_json(request);
  const int has = strstr(answer, part) != NULL;
  if (!has) printf("it says: %.300s\n", answer);
  demon_free(answer);
  return has;
}

static void *solve_some(void *right) {
  for (int round = 0; round < 20; round++) {
    *(int *)right += answers("{\"kind\": \"tour\", \"points\": [[0, 0], [30, 40], [0, 40], [30, 0]], \"trials\": 50}", "\"length\":140,");
    *(int *)right += answers("{\"command\": \"lp\", \"text\": \"max\\n 2 x\\nst\\n x <= 4.5\\ngen\\n x\\nend\", \"trials\": 50}", "\"energy\":8,");
  }
  return NULL;
}

int main(void) {
  enum { THREADS = 4, LIMIT = 256 << 20 };
  int right[THREADS] = {0};
#ifdef _WIN32
  for (int i = 0; i < THREADS; i++) solve_some(&right[i]);
#else
  pthread_t threads[THREADS];
  for (int i = 0; i < THREADS; i++) CHECK(pthread_create(&threads[i], NULL, solve_some, &right[i]) == 0);
  for (int i = 0; i < THREADS; i++) CHECK(pthread_join(threads[i], NULL) == 0);
#endif
  for (int i = 0; i < THREADS; i++) CHECK(right[i] == 40);

  /* In a static library the other calls are in another object, which must link beside this one. */
  CHECK(demon_version() == DEMON_VERSION);
  CHECK(answers(NULL, "\"cause\":\"json\""));
  CHECK(answers("{\"kind\": \"\xff\"}", "\"cause\":\"json\""));
  demon_free(NULL);

  char *blanks = calloc(LIMIT + 2, 1);
  CHECK(blanks && answers(memset(blanks, ' ', LIMIT + 1), "\"cause\":\"limit\""));
  free(blanks);
  return failures != 0;
}
