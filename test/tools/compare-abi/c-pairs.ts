// Pairs of libraries in C.
import { c } from './pair';

const KEEP = 'int keep(void) { return 1; }\n';
const USE = 'int use(struct S *s) { return s != 0; }';
const HANDLE = 'struct Db { «|long opened;» int rows; };\n';

const symbols = [
  c('function added', [], `${KEEP}«|int more(void) { return 2; }»`),
  c('function removed', ['function gone'], `${KEEP}«int gone(void) { return 2; }|»`),
  c('variable removed', ['variable gone'], `${KEEP}«int gone = 2;|»`),
  c('body changed', [], 'int f(int a) { return a + «1|2»; }'),
  c(
    'function made static',
    ['function f'],
    '«|static» int f(void) { return 1; } int g(void) { return f(); }',
  ),
  c('function made weak', [], '«|__attribute__((weak))» int f(void) { return 1; }'),
  c('weak function removed', ['function f'], `${KEEP}«__attribute__((weak)) int f(void) { return 2; }|»`),
  c(
    'hidden function removed',
    [],
    `${KEEP}«__attribute__((visibility("hidden"))) int f(void) { return 2; }|»`,
  ),
  c('function made hidden', [], `${KEEP}«|__attribute__((visibility("hidden")))» int f(void) { return 2; }`, {
    differs: 'hidden in an archive',
  }),
  c('function moved', [], {
    'a.c': `${KEEP}«int f(int a) { return a; }|»`,
    'b.c': 'int g; «|int f(int a) { return a; }»',
  }),
  c('function moved and changed', ['function f'], {
    'a.c': `${KEEP}«int f(int a) { return a; }|»`,
    'b.c': '«|int f(long a) { return a; }»',
  }),
  c('function became a variable', ['function f'], `${KEEP}«int f(void) { return 2; }|int f = 2;»`),
  c('array variable grew', ['variable table'], 'int table[«4|8»] = { 1 };'),
  c('variable retyped', ['variable level'], '«int|float» level = 1;'),
  c('variable made thread-local', ['variable level'], '«|_Thread_local» int level = 1;'),
  c('thread-local variable grew', ['variable level'], '_Thread_local «int|long» level = 1;'),
  c('initial value changed', [], 'int level = «1|2»;'),
];

const signatures = [
  c('parameter added', ['function f'], 'int f(int a«|, int b») { return a; }', {
    says: '2 parameters instead of 1',
  }),
  c('parameter widened', ['function f'], 'int f(«int|long» a) { return a; }', { says: 'from int to long' }),
  c('parameter lost its sign', ['function f'], 'int f(«int|unsigned» a) { return a; }'),
  c('parameters reordered', ['function f'], 'int f(«int a, char *b|char *b, int a») { return a + *b; }'),
  c(
    'parameters of one type swapped',
    ['function f'],
    'int f(«int w, int h|int h, int w») { return w - h; }',
    { differs: 'swapped parameters' },
  ),
  c('result changed', ['function f'], '«int|double» f(void) { return 1; }'),
  c('made variadic', ['function f'], 'int f(int a«|, ...») { return a; }'),
  c('parameter renamed', [], 'int f(int «a|b») { return «a|b»; }'),
  c('top-level const', [], 'int f(«|const» int a) { return a; }'),
  c('pointer to const', [], 'int f(«|const» char *a) { return *a; }'),
  c('typedef renamed', [], 'typedef int «id|key»; int f(«id|key» a) { return a; }'),
  c('typedef put in between', [], 'typedef int id; int f(«int|id» a) { return a; }'),
  c('typedef retargeted', ['function f'], 'typedef «int|long» id; int f(id a) { return a; }', {
    says: 'int became long',
  }),
  c('long became long long', [], 'int f(«long|long long» a) { return a; }', { differs: 'same passing' }),
  c(
    'callback changed',
    ['function f'],
    'typedef int (*Visit)(int«|, int»); int f(Visit v) { return v != 0; }',
  ),
  c(
    'other record',
    ['function f'],
    'struct A { int x; } a; struct B { int x; } b; int f(struct «A|B» *p) { return p->x; }',
  ),
];

const layouts = [
  c('field inserted', ['type S'], `struct S { int x; «|int z;» int y; }; ${USE}`, {
    says: 'The field y moved from offset 4 to 8. The field z was added at offset 4. The size grew from 8 to 12 bytes.',
  }),
  c('field put in padding', ['type S'], `struct S { char x; «|char z;» int y; }; ${USE}`),
  c('fields swapped', ['type S'], `struct S { int «x, y|y, x»; }; ${USE}`),
  c('field renamed', [], `struct S { int x, «y|top»; }; ${USE}`),
  c('field retyped', ['type S'], `struct S { «int|float» x; }; ${USE}`),
  c('bit field widened', ['type S'], `struct S { unsigned a : «3|4», b : 2; }; ${USE}`),
  c('array field grew', ['type S'], `struct S { char name[«6|8»]; long x; }; ${USE}`),
  c('packed', ['type S'], `struct «|__attribute__((packed))» S { char a; int b; }; ${USE}`),
  c('aligned', ['type S'], `struct S { «|_Alignas(16)» int a[4]; }; ${USE}`, {
    says: 'from 4 to 16',
    differs: 'not in its model',
  }),
  c('callback field changed', ['type S'], `struct S { «int|void» (*run)(void); }; ${USE}`),
  c(
    'type behind a pointer',
    ['type T'],
    `struct T { «int|long» x; }; struct S { struct S *next; struct T *t; }; ${USE}`,
  ),
  c('anonymous typedef', ['type P'], 'typedef struct { int x«|, y»; } P; int f(P *p) { return p->x; }'),
  c('array of anonymous records', ['type S'], `struct S { struct { int «a, b|b, a»; } v[2]; }; ${USE}`),
  c('union gained an alternative', [], 'union U { long a; «|char b;» }; int f(union U *u) { return u->a; }'),
  c('record renamed', [], 'struct «A|B» { int x; }; int f(struct «A|B» *p) { return p->x; }', {
    differs: 'same passing',
  }),
  c('type of a variable', ['type S', 'variable s'], 'struct S { int x«|, y»; } s = { 1 };'),
  c('enumerator appended', [], 'enum E { A, B«|, C» }; int f(enum E e) { return e; }'),
  c('enumerator inserted', ['type E'], 'enum E { A, «|C,» B }; int f(enum E e) { return e; }', {
    says: 'B changed from 1 to 2',
  }),
  c('enumerator removed', ['type E'], 'enum E { A, B«, C|» }; int f(enum E e) { return e; }'),
  c(
    'type that no export reaches',
    [],
    'struct S { int x«|, y»; }; static volatile struct S s; int f(void) { return s.x; }',
  ),
  c(
    'type defined in another member',
    ['type S'],
    {
      's.h': 'struct S { int x«|, y»; };',
      'a.c': 'struct S; int f(struct S *s) { return «1|2»; }',
      'b.c': '#include "s.h"\nstatic volatile struct S s; int g(void) { return s.x; }',
    },
    { differs: 'not in its model' },
  ),
  c('namesakes in two members', [], {
    'a.c': 'struct node { int a; }; int f(struct node *n) { return n->a + «1|2»; }',
    'b.c': 'struct node { long a«|, b»; }; static volatile struct node n; int g(void) { return n.a; }',
  }),
];

const PRIVATE = { says: 'is private', differs: 'private type' } as const;

const handles = [
  c(
    'handle with a typedef in a header',
    [],
    {
      'db.h': 'typedef struct Db Db;',
      'db.c': `#include "db.h"\n${HANDLE}int rows(Db *db) { return db->rows; }`,
    },
    PRIVATE,
  ),
  c(
    'handle that is handed out',
    [],
    `${HANDLE}struct Db *make(void) { static struct Db db; return &db; } int rows(struct Db *db) { return db->rows; }`,
    PRIVATE,
  ),
  c(
    'handle that an unchanged member declares',
    [],
    {
      'a.c': `${HANDLE}int rows(struct Db *db) { return db->rows; }`,
      'b.c': 'struct Db; int rows(struct Db *); int twice(struct Db *db) { return 2 * rows(db); }',
    },
    PRIVATE,
  ),
  c(
    'state in an internal header',
    [],
    {
      'api.h': 'struct Stream { struct State *state; };',
      'api_internal.h': 'struct Table { int a«|, b»; }; struct State { struct Table table; };',
      'a.c':
        '#include "api.h"\n#include "api_internal.h"\nint f(struct Stream *s) { return s->state->table.a; }',
    },
    PRIVATE,
  ),
  c('public record that is handed out', ['type Db'], {
    'db.h': `${HANDLE}typedef struct Db Db;`,
    'db.c':
      '#include "db.h"\nDb *make(void) { static Db db; return &db; } int rows(Db *db) { return db->rows; }',
  }),
  c(
    'handle that is also passed by value',
    ['type Db'],
    `${HANDLE}struct Db *make(void) { return 0; } int f(struct Db *db) { return 1; } int rows(struct Db db) { return db.rows; }`,
  ),
];

export const C_PAIRS = [...symbols, ...signatures, ...layouts, ...handles];
