PYTHON := .venv/bin/python
NEWEST := build/newest/bin/python
LTR := build/ltr
UNPACKED := build/unpacked/blackspot

# With the checkout itself on sys.path, our `processing` would hide QGIS's.
export PYTHONSAFEPATH := 1
export PYTHONPATH := $(CURDIR)/.venv/package
export QT_QPA_PLATFORM := offscreen

.PHONY: setup demo zip lint test test-ltr test-other test-newest test-oldest check-release fuzz compare bench foresight reference screenshots

setup:
	@bash tools/setup.sh

demo: setup
	@$(PYTHON) -m blackspot.tools.demo

zip:
	@python3 tools/package.py

lint: setup
	$(PYTHON) -m ruff check .
	$(PYTHON) -m ruff format --check .
	cd .venv/package && PYTHONPATH= ../bin/python -m mypy --config-file blackspot/pyproject.toml -p blackspot

# The tests of core use pyproj, which can crash a process that it shares with QGIS.
test: lint
	$(PYTHON) -m pytest -p no:pytest_qgis tests/core
	$(PYTHON) -m pytest --ignore tests/core

# PostgreSQL and Xvfb are Debian's. The .pth file lets Python find QGIS as Debian's does, with no PYTHONPATH.
test-ltr: setup
	@bash tools/conda_environment.sh $(LTR) qgis=3.44 python=3.12 pandas scipy statsmodels shapely pyproj matplotlib-base pip
	@echo $(CURDIR)/$(LTR)/share/qgis/python >$(LTR)/lib/python3.12/site-packages/qgis.pth
	$(LTR)/bin/python -m pip install --quiet 'pytest>=8.2,<10' 'pytest-qgis==5.0.*' hypothesis hatchling
	$(LTR)/bin/python -m pip install --quiet --no-deps geopandas
	micromamba run --prefix $(CURDIR)/$(LTR) python -m pytest -p no:pytest_qgis tests/core
	micromamba run --prefix $(CURDIR)/$(LTR) python -m pytest --ignore tests/core

test-other:
	bash tools/other_release.sh

$(NEWEST): | setup
	/usr/bin/python3 -m venv build/newest

test-newest: $(NEWEST)
	$(NEWEST) -m pip install --quiet --upgrade numpy pandas scipy shapely pyproj statsmodels matplotlib \
		geopandas rasterio pytest hypothesis hatchling
	$(NEWEST) -m pytest tests/core

# The older macOS installers' libraries, or the first of each series with a wheel for Python 3.9.
# statsmodels 0.11 has none, so it is compiled. numpy 1.20 warns of a remainder of NaN, though it
# gives the right value.
test-oldest: OLDEST := build/oldest/bin/python
test-oldest: setup
	@bash tools/conda_environment.sh build/oldest python=3.9 pip
	$(OLDEST) -m pip install --quiet --only-binary :all: numpy==1.20.1 pandas==1.3.3 scipy==1.5.4 \
		matplotlib==3.3.3 shapely==1.7.1 pyproj==3.0.1 'patsy<1' 'cython<3' 'setuptools<60' wheel \
		'pytest>=8.2,<9' hypothesis hatchling
	CFLAGS=-O0 $(OLDEST) -m pip install --quiet --no-build-isolation --no-deps statsmodels==0.11.1
	$(OLDEST) -m pytest tests/core \
		$(foreach name,remainder floor_divide divmod,-W 'ignore:invalid value encountered in $(name)')

# QGS105 would have `iface` imported and not passed, the QGS2 rules are experimental, and
# columns.py uses QVariant only on releases that need it.
check-release: zip $(NEWEST)
	$(NEWEST) -m pip install --quiet --upgrade bandit flake8 flake8-qgis PyQt6
	rm -rf $(UNPACKED) && $(NEWEST) -m zipfile --extract dist/blackspot.zip $(dir $(UNPACKED))
	$(NEWEST) -m bandit --quiet --recursive $(UNPACKED)
	$(NEWEST) -m flake8 --select QGS --extend-ignore QGS105,QGS2 --per-file-ignores '*/columns.py:QGS402' $(UNPACKED)
	$(NEWEST) tools/qt6_names.py $(UNPACKED)

fuzz: setup
	@$(PYTHON) -m blackspot.tools.fuzz $(PARSERS)

compare: setup
	@$(PYTHON) -m blackspot.tools.comparison $(ALGORITHMS)

bench: setup
	@$(PYTHON) -m blackspot.tools.benchmark $(PARTS)

foresight: setup
	@$(PYTHON) -m blackspot.tools.foresight

reference: setup
	@$(PYTHON) -m blackspot.tools.interface

screenshots: setup
	@$(PYTHON) -m blackspot.tools.screenshots
