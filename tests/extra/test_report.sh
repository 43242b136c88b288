#!/usr/bin/env bash
# Lays the report out in headless Chromium. YOUDEN_SCREENSHOT names a PNG file to keep.
# shellcheck source=../program/common.sh
source "$(dirname "$0")/../program/common.sh"

job='<b>&"job'
youden run 11 5 --dir "$job" --quiet >/dev/null
youden analyse "$job" --quiet >/dev/null
youden report "$job" --output report.html
! grep -Eiq '<script|<link|src=|href=|url\(|@import' report.html || fail "the page is not self-contained"

browse() {
    local flags=(--headless --disable-gpu --disable-quic --no-first-run --disable-sync
        --disable-background-networking --disable-component-update --user-data-dir="$WORK/profile"
        '--host-resolver-rules=MAP * ~NOTFOUND')
    [ "$(id -u)" != 0 ] || flags+=(--no-sandbox)
    "${CHROMIUM:-chromium}" "${flags[@]}" "$@" 2>browser.log || fail "Chromium: $(cat browser.log)"
}

# A copy of the page measures itself, and leaves what it finds in its title.
cat report.html - >probe.html <<'END'
<script>
const all = selector => [...document.querySelectorAll(selector)];
const box = element => element.getBoundingClientRect();
const clipped = all('svg text').filter(text => {
    const inner = box(text), outer = box(text.ownerSVGElement);
    return inner.left < outer.left - 1 || inner.right > outer.right + 1;
});
const bars = all('.chart')[0].querySelectorAll('rect');
document.title = [
    'charts', all('.chart').length, 'bars', bars.length, box(bars[0]).width > box(bars[1]).width,
    'grids', all('.grid').filter(grid => box(grid).height > 50).length,
    'colours', new Set(all('.grid rect').map(cell => getComputedStyle(cell).fill)).size,
    'bold', all('b').length, 'clipped', clipped.length,
    'overflow', document.documentElement.scrollWidth > innerWidth,
    document.querySelector('dd').textContent].join(' ');
</script>
END
for width in 1200 500; do
    same "the page at $width pixels" \
        "charts 3 bars 10 true grids 12 colours 11 bold 0 clipped 0 overflow false 79,416" \
        "$(browse --window-size=$width,900 --dump-dom "file://$WORK/probe.html" |
            sed -n 's|<title>\(.*\)</title>|\1|p')"
done

screenshot=${YOUDEN_SCREENSHOT:-$WORK/report.png}
browse --window-size=1200,2100 --screenshot="$screenshot" "file://$WORK/report.html" >/dev/null
[ "$(stat -c %s "$screenshot")" -gt 50000 ] || fail "the screenshot is nearly blank"
