AC_PREREQ([2.69])
AC_INIT([cobz], [0.2.0])
AC_CONFIG_SRCDIR([codec/cobz.h])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIRS([m4])
AM_INIT_AUTOMAKE([foreign subdir-objects tar-ustar -Wall -Wno-portability])
AM_SILENT_RULES([yes])

AC_PROG_CC
LT_INIT([disable-static])
AM_CONDITIONAL([SHARED], [test "$enable_shared" = yes])

AC_CHECK_PROGS([BISON], [bison])
AC_CHECK_PROGS([FLEX], [flex])
AS_IF([test -z "$BISON" || test -z "$FLEX"], [AC_MSG_ERROR([bison and flex are needed])])

PKG_CHECK_MODULES([CORE], [libzstd >= 1.4.0 libxxhash >= 0.8.0 zlib liblzma libisal jansson])
AC_CHECK_HEADER([csv.h], [], [AC_MSG_ERROR([libcsv is needed])])
AC_CHECK_HEADER([bzlib.h], [], [AC_MSG_ERROR([libbz2 is needed])])
CORE_LIBS="$CORE_LIBS -lcsv -lbz2"
AC_CHECK_HEADER([sqlite3ext.h], [], [AC_MSG_ERROR([the headers of SQLite are needed])])
AC_SEARCH_LIBS([iconv_open], [iconv])

# Only `make check` needs these, so they may be installed later.
PKG_CHECK_MODULES([TEST], [criterion sqlite3], [], [TEST_LIBS="-lcriterion -lsqlite3"])

AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [make every warning an error])])
AS_IF([test "$enable_werror" = yes], [WERROR=-Werror])
AC_SUBST([WERROR])

# Loading shared libraries takes a good part of the time that a file of a few megabytes needs.
AC_ARG_ENABLE([quick-start],
  [AS_HELP_STRING([--disable-quick-start],
    [link the command with shared libraries even where static ones exist])])
for flag in $CORE_LIBS; do
  AS_CASE([$enable_quick_start:$flag], [no:*], [], [*:-l*], [
    archive=-l:lib${flag@%:@-l}.a
    AC_MSG_CHECKING([for $archive])
    saved_LIBS=$LIBS
    LIBS="$COMMAND_LIBS $archive $LIBS"
    AC_LINK_IFELSE([AC_LANG_PROGRAM()], [found=yes flag=$archive], [found=no])
    LIBS=$saved_LIBS
    AC_MSG_RESULT([$found])])
  COMMAND_LIBS="$COMMAND_LIBS $flag"
done
AC_SUBST([COMMAND_LIBS])
on_demand=no
AS_IF([test "$enable_quick_start" != no], [
  AC_CHECK_LIB([:libisal.so.2], [gf_mul], [
    AC_CHECK_LIB([:libm.so.6], [log1p], [AC_CHECK_FUNC([dlopen], [on_demand=yes])])])])
AM_CONDITIONAL([LOADS_ON_DEMAND], [test "$on_demand" = yes])

# The man page is made from the help of the command, which a cross build cannot run.
AM_CONDITIONAL([NATIVE], [test "$cross_compiling" != yes])

AC_CONFIG_FILES([Makefile cobz.pc:codec/cobz.pc.in])
AC_OUTPUT
