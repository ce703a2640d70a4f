// Pairs of libraries in C++.
import { cpp } from './pair';

const SHAPE = 'int Shape::area() { return 1; } int Shape::sides() { return 2; }';
const BASE =
  'struct Base { virtual int id(); virtual int size(); }; int Base::id() { return 0; } int Base::size() { return 0; }\n';
const TAKE = 'int take(Box box) { return box.x; }';

export const CPP_PAIRS = [
  cpp('overload added', [], 'int f(int) { return 1; } «|int f(long) { return 2; }»'),
  cpp('mangled parameter changed', ['function f(int)'], 'int f(«int|long») { return 1; }'),
  cpp('unmangled result changed', ['function ui::f()'], 'namespace ui { «int|double» f() { return 1; } }'),
  cpp(
    'inline function no longer emitted',
    [],
    '__attribute__((noinline)) inline int twice(int a) { return 2 * a; } int f(int a) { return «twice(a)|a + a»; }',
    { differs: 'inline copy' },
  ),
  cpp(
    'template instance no longer emitted',
    [],
    'template <class T> __attribute__((noinline)) T twice(T a) { return 2 * a; } int f(int a) { return «twice(a)|a + a»; }',
    { differs: 'inline copy' },
  ),
  cpp(
    'method made static',
    ['function Box::get()'],
    'struct Box { «|static» int get(); }; int Box::get() { return 1; }',
  ),
  cpp(
    'method added',
    [],
    'struct Box { int x; int get(); «|int more();» }; int Box::get() { return x; } «|int Box::more() { return 2; }»',
  ),
  cpp(
    'private field added',
    ['type ui::Box'],
    'namespace ui { class Box { «|int y;» int x; public: int get(); }; int Box::get() { return x; } }',
  ),
  cpp('struct became class', [], '«struct|class» Box { public: int x; }; int f(Box &box) { return box.x; }'),
  cpp(
    'base added',
    ['type Box'],
    'struct A { int a; }; struct Box «|: A» { int x; }; int f(Box &box) { return box.x; }',
  ),
  cpp(
    'bases swapped',
    ['type Box'],
    'struct A { int a; }; struct B { int b; }; struct Box : «A, B|B, A» {}; int f(Box &box) { return box.a; }',
  ),
  cpp(
    'virtual functions swapped',
    ['type Shape'],
    `struct Shape { virtual int «area|sides»(); virtual int «sides|area»(); }; ${SHAPE}`,
    { says: 'area moved from slot 0 to 1' },
  ),
  cpp(
    'virtual function appended',
    ['type Shape'],
    `struct Shape { virtual int area(); virtual int sides(); «|virtual int more() = 0;» }; ${SHAPE}`,
  ),
  cpp(
    'first virtual function',
    ['type Shape'],
    `struct Shape { «|virtual» int area(); int sides(); int x; }; ${SHAPE}`,
  ),
  cpp(
    'pure virtual function changed',
    ['type Shape'],
    `struct Shape { virtual int area(); int sides(); virtual int scale(«int|double») = 0; }; ${SHAPE}`,
    { differs: 'not in its model' },
  ),
  cpp(
    'override added',
    [],
    `${BASE}struct Leaf : Base { int id() override; «|int size() override;» }; int Leaf::id() { return 1; } «|int Leaf::size() { return 1; }»`,
    { differs: 'same passing' },
  ),
  cpp('destructor added', ['type Box'], `struct Box { int x; «|~Box();» }; «|Box::~Box() {}» ${TAKE}`, {
    says: 'by its address',
    differs: 'not in its model',
  }),
  cpp(
    'copy constructor of a field added',
    ['type Box'],
    `struct In { int i; «|In(const In &);» }; «|In::In(const In &) {}» struct Box { int x; In in; }; ${TAKE}`,
    { differs: 'not in its model' },
  ),
  cpp('destructor defaulted', [], `struct Box { int x; «|~Box() = default;» }; ${TAKE}`),
  cpp(
    'enumeration narrowed',
    ['type Mode'],
    'enum class Mode : «int|char» { a }; int f(Mode mode) { return int(mode); }',
  ),
  cpp(
    'template argument changed',
    ['type Box'],
    'template <class T> struct Cell { T value; }; struct Box { Cell<«int|float»> cell; }; int f(Box &box) { return box.cell.value; }',
  ),
  cpp(
    'element of a vector',
    ['type Item'],
    '#include <vector>\nstruct Item { int a«|, b»; }; int f(std::vector<Item> &items) { return items[0].a; }',
    { differs: 'inline copy' },
  ),
  cpp(
    'standard types',
    [],
    '#include <array>\n#include <map>\n#include <string>\nstruct Box { std::string name; std::map<long, const char *> map; std::array<unsigned short, 3> a; }; int f(Box &box) { return «1|2»; }',
  ),
  cpp(
    'enumerator as a template argument',
    [],
    'enum Mode { slow, fast }; template <Mode m> struct Run { Run(); int x; }; struct Job { virtual operator long(); Run<fast> *run; }; Job::operator long() { return run->x + «1|2»; }',
  ),
  cpp(
    'pimpl',
    [],
    {
      'widget.h': 'class Widget { struct Impl; Impl *impl; public: int get(); };',
      'widget.cpp':
        '#include "widget.h"\nstruct Widget::Impl { «|long more;» int x; }; int Widget::get() { return impl->x; }',
    },
    { says: 'is private', differs: 'private type' },
  ),
  cpp(
    'pimpl in a unique_ptr',
    [],
    {
      'widget.h':
        '#include <memory>\nclass Widget { struct Impl; std::unique_ptr<Impl> impl; public: int get(); };',
      'widget.cpp':
        '#include "widget.h"\nstruct Widget::Impl { «|long more;» int x; }; int Widget::get() { return impl->x; }',
    },
    { says: 'is private', differs: 'private type' },
  ),
];
