// Sources whose types have every kind of hole, bit field and base class.

export const C_SOURCE = `#include <stdio.h>
#include <signal.h>
#include <time.h>
#include <sys/stat.h>
#include <netinet/ip.h>
#include <netinet/tcp.h>
struct holes { char a; int b; char c; double d; short e; };
struct bits { unsigned a : 3, b : 7; char c; unsigned long long d : 40; int : 0; signed char e : 2; _Bool f : 1; };
struct __attribute__((packed)) packed { char a; int b; short c : 5; long d; };
struct __attribute__((packed)) straddling { char a : 7; unsigned b : 30; char c; };
struct aligned { char a; _Alignas(32) int b; };
struct nested { char a; union { int b; struct { char c; long d; }; }; struct { short e; char f; } g[2]; };
struct flexible { long count; char kind; int items[]; };
struct callbacks { char a; int (*b)(void *, ...); char (*c)[4]; const volatile short d[2][3]; long double e; };
union either { char a[13]; int b; struct holes *c; };
typedef struct { char a; enum { ONE, TWO } b; _Complex float c; } unnamed;
struct all { struct holes a; struct bits b; struct packed c; struct straddling d; struct aligned e; struct nested f;
  struct callbacks g; union either h; unnamed i; FILE j; struct sigaction k; struct tm l; struct stat m;
  struct iphdr n; struct tcphdr o; struct tcp_info p; struct flexible *q; } all;
long count(struct flexible *list) { return list->count + sizeof *list; }
`;

export const CPP_SOURCE = `namespace shapes {
struct Empty {};
struct Point { char tag; int x, y; static int count; };
class Shape { public: virtual ~Shape() {} char kind; };
struct Named { const char *name; bool is_set : 1; unsigned length : 20; };
struct Circle : Shape, Named, Empty { short radius; Point &centre; Circle(Point &p) : centre(p) {} };
struct Shared { long id; };
struct Left : virtual Shared { char l; };
struct Right : virtual Shared { int r; };
struct Diamond : Left, Right { char d; };
template <class T, int N> struct Box { char used; T items[N]; struct Inner { T first; char second; } inner; };
}
shapes::Point point;
shapes::Circle circle(point);
shapes::Diamond diamond;
shapes::Box<double, 3> doubles;
shapes::Box<shapes::Point, 2> points;
`;
