// The names in the usual C libraries: those of ISO C and POSIX, and the extensions that ordinary programs use.
import { anyNameOf } from '../../core/model/toolchain';

const ISO_C = String.raw`
  abort l{0,2}abs l{0,2}div imax(abs|div) aligned_alloc asctime ctime at_quick_exit atexit ato(f|i|l|ll) bsearch qsort
  btowc wctob calloc malloc realloc free clearerr clock difftime errno _?exit _Exit quick_exit fclose feof ferror fflush
  f?getw?c fgetw?s f[gs]etpos fopen freopen f?putw?c fputw?s fread fwrite fseek ftell fwide getw?char putw?char getenv gets puts
  gmtime localtime mktime strftime time timespec_get isw?(alnum|alpha|ascii|blank|cntrl|digit|graph|lower|print|punct|space|upper|xdigit)
  tow?(lower|upper) (is)?wctype localeconv setlocale (sig)?(long|set)jmp mbr?len mbr?towc mbsinit mbs(n?r)?towcs wcr?tomb wcs(n?r)?tombs
  w?mem(chr|cmp|cpy|move|set) perror v?(f|s|sn|d|as)?w?printf v?[fs]?w?scanf raise signal s?rand remove rename rewind setv?buf system
  std(in|out|err) (str|wcs)(n?cat|r?chr|n?cmp|coll|n?cpy|c?spn|error|n?len|pbrk|str|tok|xfrm|n?dup|n?casecmp|ftime)
  (str|wcs)to(d|f|ld|u?ll?|[iu]max) tmpfile tmpnam ungetw?c (thrd|mtx|cnd|tss)_(create|init|destroy|join|lock|unlock|wait|signal|broadcast|get|set|sleep)`;

const POSIX = String.raw`
  accept4? f?access(at)? alarm basename dirname bcmp bcopy bind s?brk bzero f?chdir [fl]?ch(mod|own)(at)? chroot clock_(gettime|getres|nanosleep)
  close (open|fdopen|close|read|rewind|scan|mk|rm)dir(at)? confstr connect creat daemon dirfd dl(open|close|sym|error|addr) dup[23]? environ
  exec(l|le|lp|v|ve|vp) fcntl fdatasync fdopen ffs fileno f(un|try)?lockfile flock fmemopen fnmatch v?fork f?pathconf (free|get)addrinfo gai_strerror
  fseeko ftello [fl]?stat(at|v?fs)? f?sync f?truncate [fl]?utime(s|ns|nsat)? getcwd getdelim getline gete?[ug]id sete?[ug]id setre[ug]id [gs]etgroups
  get(gr|pw)(nam|[ug]id) gethost(name|byname|byaddr) getlogin getnameinfo getopt(_long)? opt(arg|ind|err|opt) getpagesize get(peer|sock)name
  getp?pid [gs]etpgid [gs]etsid [gs]etpriority [gs]etrlimit getrusage getservby(name|port) [gs]etsockopt gettimeofday glob(free)? hton[ls] ntoh[ls]
  iconv(_open|_close)? if_(nametoindex|indextoname) inet_(ntop|pton|ntoa|aton|addr) ioctl isatty kill(pg)? (un|sym|read)?link(at)? listen lseek
  (posix_)?madvise memccpy mk(fifo|nod)(at)? mk[sd]temp m(un)?lock m(un)?map mprotect msync (nano|u)?sleep (new|free|use|dup)locale nl_langinfo open(at)?
  open_memstream (open|close|sys)log pause p(open|close) pipe2? p?poll p?select p?(read|write)v? posix_(memalign|fadvise|fallocate|spawn\w*) pthread_\w+
  (put|set|unset)env s?random realpath (recv|send)(from|to|msg)? reg(comp|exec|error|free) renameat sched_\w+ sem_(init|destroy|wait|trywait|timedwait|post|open|close)
  shm_(open|unlink) shutdown sig(action|addset|altstack|delset|emptyset|fillset|ismember|procmask|suspend|wait) socket(pair)? stpn?cpy strptime strsignal
  sysconf tc([gs]etattr|flush|drain) timegm times ttyname tzset umask uname wait(pid|id|4)?`;

const EXTENSIONS = String.raw`
  arc4random\w* backtrace(_symbols(_fd)?)? copy_file_range dl_iterate_phdr epoll_(create1?|ctl|p?wait) eventfd explicit_bzero get(auxval|entropy|random|tid)
  (get|free)ifaddrs gnu_get_libc_version inotify_\w+ malloc_usable_size memalign mem(mem|pcpy|rchr) mremap prctl reallocarray res_init secure_getenv sendfile
  splice statx str(casestr|chrnul|lcat|lcpy|sep|verscmp) syscall sysinfo
  assert(_fail|_func|_rtn)? ctype_\w* errno(_location)? error impure_ptr libc_\w+ std(in|out|err)p f?[lx]{1,2}stat(at)? fdelt cmsg_nxthdr (over|u)flow sigsetjmp
  stri?cmp strn?icmp wassert`;

/** Such names are the C library's only with an underscore in front, since programs use them plainly for their own. */
const RESERVED_ONLY = /^(assert|error|overflow|uflow|libc_\w+|ctype_\w*)$/;

const C_LIBRARY = anyNameOf(`${ISO_C} ${POSIX} ${EXTENSIONS}`);

const MATH = anyNameOf(String.raw`
  (a?(cos|sin|tan)h?|atan2|sincos|exp(2|10|m1)?|log(10|1p|2|b)?|ilogb|frexp|ldexp|modf|scalbl?n|cbrt|fabs|hypot|pow|sqrt|erfc?|[lt]gamma)[fl]?
  (ceil|floor|nearbyint|l{0,2}rint|l{0,2}round|trunc|fmod|remainder|remquo|copysign|nan|next(after|toward)|fdim|fmax|fmin|fma)[fl]?
  c(abs|arg|exp|log|pow|sqrt|a?(cos|sin|tan)h?)[fl]? fe([gs]et(round|env)|(clear|test|raise|hold)except)`);

/** Headers turn a plain call into one of a variant that is checked, reentrant, unlocked or for large files. */
const VARIANT_PREFIX = /^(__isoc(99|23)_|__xpg_|_IO_|__?)/;
const VARIANT_SUFFIX = /(64)?(_chk|_unlocked|_r|_s|_l|_2)?$/;

export function isCLibraryName(name: string): boolean {
  if (RESERVED_ONLY.test(name)) return false;
  const plain = name.replace(VARIANT_PREFIX, '');
  return [name, plain, plain.replace(VARIANT_SUFFIX, '')].some((form) => C_LIBRARY.test(form));
}

export function isMathName(name: string): boolean {
  return MATH.test(name);
}
