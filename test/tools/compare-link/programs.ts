/** Programs for the system's libraries. Each key is a source file, and those of one program are linked in this order. */
export const PROGRAMS: Record<string, Record<string, string>> = {
  empty: { 'main.c': 'int main(void) { return 0; }' },
  printing: {
    'main.c': '#include <stdio.h>\nint main(int n, char **v) { return printf("%s %f\\n", v[0], n / 3.0); }',
  },
  mathematics: {
    'main.c': `#include <complex.h>
      #include <math.h>
      int main(int n, char **v) { return sin(n) + powl(n, 2.5) + lgammaf(n) + cabs(cexp(n)) + ldexp(j0(n), n) + frexp(n, &n); }`,
  },
  system: {
    'main.c': `#include <glob.h>
      #include <iconv.h>
      #include <locale.h>
      #include <pthread.h>
      #include <regex.h>
      #include <time.h>
      #include <wchar.h>
      void *uses[] = { glob, iconv_open, setlocale, pthread_create, regcomp, strftime, swprintf };
      int main(void) { return !uses[0]; }`,
  },
  streams: {
    'main.cc': `#include <fstream>
      #include <iostream>
      int main(int, char **v) { try { std::cout << std::ifstream(v[0]).rdbuf(); } catch (std::exception &e) { std::cerr << e.what(); } }`,
  },
  templates: {
    'main.cc': `#include <filesystem>
      #include <regex>
      #include <thread>
      bool other(const std::string &);
      int main() { std::thread([] {}).join(); return std::regex_match(std::filesystem::current_path().string(), std::regex("a+")) && other("b"); }`,
    'other.cc':
      '#include <regex>\nbool other(const std::string &text) { return std::regex_search(text, std::regex("b*")); }',
  },
  undefined: {
    'main.c': `#include <math.h>
      extern int lost, optional __attribute__((weak)); int hidden(void), mangled(int); extern char __start_absent[], __start_present[], end;
      __asm__(".globl unused"); int placed __attribute__((section("present"))) = 1;
      int main(int n, char **v) { return lost + optional + hidden() + mangled(n) + cos(n) + *__start_absent + *__start_present + end; }`,
    'other.cc':
      'static int hidden() { return 1; } int mangled(int n) { return n + hidden(); } int gone(char); int call() { return gone(1); }',
  },
  duplicates: {
    'main.c': `int twice = 1, shared __attribute__((common)), either __attribute__((weak)) = 1; int puts(const char *);
      __asm__(".globl same, differs\\n same = 4\\n differs = 1");
      long strtol(void) { return 0; } long __strtol_internal();
      int main(void) { return puts("") + __strtol_internal(); }`,
    'other.c': `int twice = 2, shared __attribute__((common)), either = 2; __asm__(".globl same, differs\\n same = 4\\n differs = 2");`,
  },
};

/** A library and its user that need no system, for any target. */
export const FREESTANDING = {
  objects: {
    'main.cc': `template <class T> T twice(T value) { static T count; return value + count++; }
      extern "C" { int first(int), lost(int), optional(void) __attribute__((weak)); int clash = 1;
      int start(int n) { return first(twice(n)) + lost(n) + (optional ? optional() : 0); } }`,
  },
  members: {
    'second.c': 'int clash = 2; int second(int n) { return n + clash; }',
    'first.cc': `template <class T> T twice(T value) { static T count; return value + count++; }
      extern "C" { int second(int), absent(int); int first(int n) { return second(twice(n)) + absent(n); } }`,
    'optional.c': 'int optional(void) { return 1; }',
    'unused.c': 'int never(void); int unused(void) { return never(); }',
  },
};
