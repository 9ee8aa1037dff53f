# Lets `make TARGET` work here after ./bootstrap, which builds in build/.
ifneq ($(wildcard Makefile),)
include Makefile
else
GOALS = $(or $(MAKECMDGOALS),all)
.PHONY: $(GOALS) in-build
$(GOALS): in-build ; @:
in-build:
	@test -f build/Makefile || ./bootstrap
	@$(MAKE) --no-print-directory -C build $(GOALS) $(if $(CORPUS),CORPUS='$(abspath $(CORPUS))')
endif
