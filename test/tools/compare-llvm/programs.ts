/** Programs that need no headers, with one symbol of each sort. */
export const SOURCES = {
  'plain.c': `
    extern int imported(int), elsewhere;
    extern int optional(void) __attribute__((weak));
    int tentative, table[64] = {1, 2, 3};
    static int hidden[100];
    const char *const words[] = {"one", "two"};
    _Thread_local int per_thread = 5;
    static __attribute__((noinline)) int helper(int x) { return hidden[x]++ + per_thread; }
    __attribute__((weak)) int hook(int x) { return x + elsewhere; }
    int (*pointer)(int) = hook;
    int pick(int x) {
      switch (x) { case 0: return imported(1); case 1: return helper(x); case 2: return table[5]; case 3: return tentative; case 4: return *words[x & 1]; }
      return optional ? optional() : 0;
    }`,
  'a_unit_with_a_long_name.cpp': `
    namespace geo {
      struct Shape { virtual ~Shape() {} virtual double area() const = 0; };
      template <class T> struct Square : Shape { T side; double area() const override { return side * side; } };
      inline int counter() { static int count; return ++count; }
      Shape *make() { counter(); return new Square<int>; }
      int start = counter();
    }`,
};

/** Between them, these have nearly every instruction and sort of constant that a compiler writes. */
export const IR_SOURCES = {
  ...SOURCES,
  'wide.c': String.raw`
    typedef int quad __attribute__((vector_size(16)));
    typedef float floats __attribute__((vector_size(16)));
    struct bits { unsigned a : 3; signed b : 20; char name[9]; };
    struct __attribute__((packed)) tight { char c; long l; } tight = {1, -2};
    union either { float f; long long l; } either = {.f = 0.1f};
    double reals[] = {0.0, -0.0, 1.5, 0.1, 1e100, 1.234567, 5e-324, __builtin_inf(), __builtin_nan("1")};
    float singles[] = {0.1f, 16777216.0f, __builtin_nanf("3")};
    long double longest = 1.1L;
    const char escapes[] = "\"quoted\\ \n\xff";
    short shorts[] = {-1, 2, 3};
    char *inside = (char *)&reals[3] + 1;
    long long number = (long long)&longest;
    int placed __attribute__((section(".data.placed,placed"), aligned(64), used)) = 1;
    __attribute__((visibility("hidden"))) int größe;
    quad mix(quad a, quad b, int i) { a[i] = b[1]; return __builtin_shufflevector(a, b, 0, 5, -1, 3) + 7 * (a > b); }
    floats scale(floats a) { return -a * 2.0f / (floats){1, 2, 3, 4}; }
    __attribute__((cold, noreturn)) void stop(void);
    void *reserve(unsigned long, unsigned long) __attribute__((malloc, alloc_size(1, 2)));
    struct bits pass(struct bits value, int n) { char room[n]; value.b += room[value.a]; if (!reserve(n, 2)) stop(); return value; }
    int sum(int count, ...) {
      __builtin_va_list list; __builtin_va_start(list, count);
      int total = 0; while (count--) total += __builtin_va_arg(list, int);
      __builtin_va_end(list); return total;
    }
    int atomics(_Atomic int *p, volatile int *v, _Atomic float *f) {
      int expected = *v; *v = 1; *f += 1;
      __c11_atomic_thread_fence(4); __c11_atomic_signal_fence(5); __c11_atomic_store(p, 2, 3);
      __c11_atomic_compare_exchange_weak(p, &expected, 3, 4, 0);
      return __c11_atomic_fetch_xor(p, 1, 0) + __c11_atomic_load(p, 2);
    }
    int jump(int i) { static void *table[] = {&&one, &&two}; goto *table[i]; one: return 1; two: return sum(1, i); }
    int assembly(int x) { __asm__ volatile("" : "+r"(x) : : "memory"); __asm__ goto("" : : "r"(x) : : out); return x; out: return 0; }
    unsigned __int128 huge(unsigned __int128 a, long b) { return (a * (((unsigned __int128)1 << 100) + 3) >> 3) % b - 0x7fffffffffffffff; }
    double convert(unsigned a, float b, _Complex double c) { return a / b + (long)b + (b < 1 ? __real__(c * c) : (float)longest); }
    static void copy(int *restrict to, const int *restrict from) { *to = *from; to[1] = *from; }
    void copies(int *a, int *b, int n) { for (int i = 0; i < n; i++) copy(a + 2 * i, b + i); }
    void loop(float *a, const short *b, int n) { for (int i = 0; i < n; i++) a[i] += b[i] / 4; }
    double strict(double a) {
      #pragma float_control(except, on)
      return a * a;
    }
    int tail(int x) { __attribute__((musttail)) return jump(x); }`,
  'throwing.cpp': `
    struct Guard { ~Guard(); };
    struct Left { virtual int side(); int l; };
    struct Right { virtual int other(); int r; };
    struct Both : Left, virtual Right { int other() override; };
    int Both::other() { return side(); }
    int risky(int);
    thread_local Guard guard;
    int catcher(int x, int (Left::*method)()) {
      Guard local; Both both;
      try { if (x) throw x; return risky((both.*method)()); }
      catch (int code) { return code; } catch (...) { delete[] new Guard[x]; throw; }
    }
    int calm(Left *left) noexcept { return risky(dynamic_cast<Both *>(left) != nullptr); }`,
};

/** These need the machine's own C++ and Rust libraries. */
export const HOSTED_SOURCES = {
  'containers.cpp': `
    #include <map>
    #include <regex>
    #include <sstream>
    #include <thread>
    std::string tally(const std::string &text) {
      std::map<std::string, double> counts;
      std::regex word("[a-z]+");
      std::thread([&] { for (std::sregex_iterator at(text.begin(), text.end(), word), end; at != end; ++at) counts[at->str()] += 0.5; }).join();
      std::ostringstream out;
      for (auto &entry : counts) out << entry.first << entry.second;
      return out.str();
    }`,
  'tally.rs': `
    use std::collections::{BTreeMap, HashMap};
    use std::sync::{Arc, Mutex};
    pub fn tally(text: &str) -> String {
        let mut counts: HashMap<String, u128> = HashMap::new();
        for word in text.split_whitespace() { *counts.entry(word.to_lowercase()).or_default() += 1 << 70; }
        let sorted: BTreeMap<_, _> = counts.into_iter().collect();
        format!("{sorted:?}")
    }
    pub fn shared(mut values: Vec<f32>) -> f64 {
        values.sort_by(f32::total_cmp);
        let total = Arc::new(Mutex::new(0.0));
        let other = total.clone();
        std::thread::spawn(move || *other.lock().unwrap() += values.iter().map(|v| *v as f64 * 0.1).sum::<f64>()).join().ok();
        let result = *total.lock().unwrap();
        result
    }`,
};
