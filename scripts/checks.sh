# The static checks of ./run. Sourced by it, after scripts/set_up.sh.

check_lint() { ruff check --quiet .; }

check_format() { ruff format --check --quiet .; }

check_types() {
    (cd .local/path && PYTHONPATH=../stubs mypy --config-file "$root/pyproject.toml" -p hybrid_geoid "$@")
}

check_imports() { lint-imports --no-cache --no-logo; }

# The rest read the plugin as it ships, unpacked in $shipped.

# QGS1 is QGIS's idioms and QGS4 is Qt 6. QGIS itself passes iface as an argument (QGS105), and
# fields.py names QVariant's types (QGS402) only for a QGIS older than 3.38.
check_qgis_style() {
    (cd "$shipped" && flake8 --isolated --select QGS1,QGS4 --ignore QGS105 \
        --per-file-ignores hybrid_geoid/ui/fields.py:QGS402 hybrid_geoid)
}

check_security() { (cd "$shipped" && bandit --quiet --recursive hybrid_geoid); }

# The converter rewrites what Qt 6 would refuse, and warns of what it cannot rewrite.
check_qt6() {
    if ! python -c 'import sys; sys.exit(sys.version_info < (3, 12))'; then
        say "NOT RUN: qgis-pyqt5to6 needs Python 3.12. Use: ./run other-qgis check"
        return
    fi
    set_up qt6
    cp -r "$shipped/hybrid_geoid" "$shipped/converted"
    (
        cd "$shipped"
        PYTHONUTF8=1 "$root/.local/qt6/bin/pyqt5to6" converted 2>warnings.txt
        converted=$?
        cat warnings.txt
        diff --recursive --unified=0 hybrid_geoid converted && [ $converted = 0 ] && [ ! -s warnings.txt ]
    )
}

# Runs every check, then fails if any did.
run_checks() {
    local check failed=()
    shipped=$(mktemp -d)
    python scripts/package.py "$shipped" >/dev/null
    python -m zipfile --extract "$shipped"/*.zip "$shipped"
    for check in lint format types imports qgis_style security qt6; do
        say "checking ${check/_/ }"
        "check_$check" || failed+=("${check/_/ }")
    done
    rm -rf "$shipped"
    [ ${#failed[@]} = 0 ] || die "these checks failed: ${failed[*]}"
}
