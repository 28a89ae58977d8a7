# The front door. Each target first installs what it lacks; CMake does the building.

JOBS ?= $(shell bash src/scripts/jobs)
PREFIX ?= /usr/local
CMAKE_FLAGS ?=
CASES ?= 10000
FUZZ_SECONDS ?= 600
MUTANTS ?= all
SEED ?= 1
PYTHON ?= python3
# Unless you choose another, that is g++: on Debian, c++ may be a Clang that is too old.
export CXX PYTHON

setup := bash src/scripts/setup
configure := cmake --preset default --log-level=WARNING $(CMAKE_FLAGS)
# Huge pages for the compiler's heap save about a tenth of its time.
huge_pages := GLIBC_TUNABLES=glibc.malloc.hugetlb=1
compile := $(huge_pages) cmake --build build --parallel $(JOBS)
python_package := $(compile) --target semiex_cli semiex_host && bash src/python/install-for-make

.PHONY: results build command test test-package test-threads soak mutants sanitize fuzz lint bench proof mpi python wheel docs pictures paper install package clean help
.NOTPARALLEL:

results: build  ## (default) build, and regenerate results/
	build/semiex-reproduce --out results

build:  ## build build/semiex and build/semiex-reproduce
	@$(setup) build
	$(configure)
	$(compile) --target semiex_cli semiex-reproduce

command:  ## build build/semiex alone
	@$(setup) build
	$(configure)
	$(compile) --target semiex_cli

test:  ## build, and run every test but the slow ones of packaging
	@$(setup) build test
	$(configure) -DSEMIEX_TESTS=ON
	$(compile)
	ctest --preset default --parallel $(JOBS) --label-exclude package

test-package:  ## build users' programs, of every release, against the installed package and with Clang
	@$(setup) build test test-package
	$(configure) -DSEMIEX_TESTS=ON
	$(compile) --target semiex_cli semiex-reproduce
	CMAKE_BUILD_PARALLEL_LEVEL=$(JOBS) ctest --preset default --parallel $(JOBS) --label-regex package

test-threads:  ## run the tests that start threads under ThreadSanitizer
	@$(setup) build test clang
	cmake --preset threads --log-level=WARNING
	$(huge_pages) cmake --build --preset threads --parallel $(JOBS)
	ctest --preset threads --parallel $(JOBS)

soak:  ## run each property on CASES (10000) cases from a fresh seed
	@$(setup) build test
	$(configure) -DSEMIEX_TESTS=ON
	$(compile) --target semiex-proptests
	export RC_PARAMS="seed=$$(od -An -N4 -tu4 /dev/urandom | tr -d ' ') max_success=$(CASES)"; \
	  echo "$$RC_PARAMS"; ctest --preset default --parallel $(JOBS) -L property --timeout 86400

mutants:  ## show that the tests catch mutants of the source: all, or a sample of MUTANTS drawn by SEED
	@$(setup) build test
	$(huge_pages) bash proptests/mutants/run $(JOBS) $(MUTANTS) $(SEED)

sanitize:  ## run the tests under AddressSanitizer and UndefinedBehaviorSanitizer
	@$(setup) build test clang
	cmake --preset sanitize --log-level=WARNING
	cmake --build --preset sanitize --parallel $(JOBS)
	ctest --preset sanitize --parallel $(JOBS)

fuzz:  ## fuzz the readers of problem and method files for FUZZ_SECONDS (600)
	@$(setup) build clang
	cmake --preset fuzz --log-level=WARNING
	cmake --build --preset fuzz --parallel $(JOBS)
	mkdir -p build-fuzz/corpus && cp docs/examples/*.toml docs/examples/methods/*.toml build-fuzz/corpus
	cd build-fuzz && ./semiex-fuzz corpus -max_total_time=$(FUZZ_SECONDS) -max_len=2048 -timeout=10

lint:  ## check all code with clang-format, clang-tidy, ruff and mypy
	@$(setup) build test bench clang lint mpi python extension
	$(huge_pages) bash src/scripts/lint $(JOBS)

bench:  ## measure speed against heyoka, release 1.0, Boost.Odeint and GSL, and from Python, into results/benchmarks/
	@$(setup) build bench python extension
	$(configure) -DSEMIEX_BENCHMARKS=ON -DSEMIEX_ALL_LEVELS=ON
	$(compile) --target benchmarks
	bash experiments/bench/release-1.0 build/release-1.0 $(JOBS)
	bash src/scripts/python-tools build/bench-python 'heyoka>=7.13' mpmath numpy
	$(python_package) numpy mpmath
	build/python/env/bin/python -B experiments/bench/from_python.py results/benchmarks
	bash experiments/bench/run build results/benchmarks

proof:  ## check the paper's theorems in Coq, and the C++ flows against them
	@$(setup) build proof
	bash paper/proof/check $(JOBS)

mpi:  ## build build/semiex-mpi for every x86-64 processor, and try it on a few local ranks
	@$(setup) build mpi
	$(configure) -DSEMIEX_MPI=ON -DSEMIEX_ALL_LEVELS=ON
	$(compile) --target semiex_cli semiex-mpi
	bash src/testing/compare-mpi . build

python:  ## build the Python package for PYTHON (python3), install it in build/python/env, and test it
	@$(setup) build python extension
	$(configure)
	$(python_package) numpy mpmath mypy pandas pytest scipy sympy
	build/python/env/bin/pytest --quiet

wheel:  ## make build/semiex-*.whl for PYTHON and every x86-64 processor; it carries its libraries
	@$(setup) build python extension
	$(configure) -DSEMIEX_ALL_LEVELS=ON
	$(python_package) auditwheel patchelf
	PATH="$$PWD/build/python/env/bin:$$PATH" auditwheel repair --wheel-dir build build/python/semiex-*.whl

docs:  ## build the reference of the library, as build/docs/html/index.html
	@$(setup) docs
	mkdir -p build/docs
	doxygen docs/Doxyfile

pictures: build  ## draw the manual's pictures again
	bash docs/draw-pictures build

paper:  ## build paper/report.pdf from results/
	@$(setup) paper
	mkdir -p build/paper
	cd paper && for pass in 1 2; do \
	  pdflatex -interaction=batchmode -halt-on-error -output-directory=../build/paper report.tex \
	    || { tail -n 30 ../build/paper/report.log; exit 1; }; done
	cp build/paper/report.pdf paper/report.pdf

install: build  ## install the commands, headers, examples and CMake package under PREFIX
	cmake --install build --prefix "$(PREFIX)"

package:  ## build a .deb for every x86-64 processor, and a source archive, in build/
	@$(setup) build package
	$(configure) -DSEMIEX_ALL_LEVELS=ON
	$(compile) --target package package_source

clean:  ## remove everything that was built
	rm -rf build build-*/

help:  ## show this list
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "make %-12s %s\n", $$1, $$2 }' Makefile
