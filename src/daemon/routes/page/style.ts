export const STYLE = `
:root {
  color-scheme: light dark;
  --page: #f4f5f7; --card: #fff; --rule: #e2e5ea; --text: #1b2028; --muted: #5f6876;
  --good: #17753a; --active: #1668b8; --caution: #945c00; --harm: #c22a2a;
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #101318; --card: #191d24; --rule: #2b313b; --text: #e3e7ed; --muted: #98a2b1;
    --good: #5ccb82; --active: #62aef5; --caution: #e6b04c; --harm: #f7807a;
  }
}
* { box-sizing: border-box; }
body { margin: 0; background: var(--page); color: var(--text); font: 14px/1.45 system-ui, sans-serif; }
main { max-width: 1180px; margin: 0 auto; padding: 28px 20px; overflow-wrap: anywhere; font-variant-numeric: tabular-nums; }
b { font-weight: 600; }
a, summary { color: var(--active); }
code, pre { font: 12.5px/1.5 ui-monospace, monospace; }
.good { color: var(--good); }
.active { color: var(--active); }
.caution { color: var(--caution); }
.harm { color: var(--harm); }
.muted, .aside, time, small, th, dt, footer { color: var(--muted); }
.aside, time, dt, footer { font-size: 13px; }

#lost { position: fixed; inset: 0 0 auto; z-index: 1; padding: 6px 20px; text-align: center; font-weight: 600; background: var(--harm); color: var(--card); }
#lost:not([hidden]) + main { filter: grayscale(1); opacity: 0.7; }

header { display: flex; flex-wrap: wrap; align-items: center; gap: 4px 12px; margin-bottom: 18px; }
h1 { margin: 0; font-size: 26px; letter-spacing: -0.02em; }
.pill { display: inline-block; padding: 1px 9px; border-radius: 11px; font-size: 12px; font-weight: 600; background: color-mix(in srgb, currentColor 12%, transparent); }
.alarm, dl > div, section { background: var(--card); border: 1px solid var(--rule); border-radius: 10px; }
.alarm { margin-bottom: 12px; padding: 12px 16px; border-left: 4px solid var(--harm); }
.alarm b { color: var(--harm); }
.alarm pre { margin: 4px 0 0; max-height: 16em; overflow: auto; white-space: pre-wrap; }
dl { display: grid; grid-template-columns: repeat(4, 1fr); gap: 12px; margin: 0; }
dl > div { padding: 12px 16px; }
dd { margin: 0; }
.value { font-size: 24px; font-weight: 600; }

section { margin-top: 16px; }
h2 { margin: 0; padding: 14px 16px 8px; font-size: 16px; }
small { margin-left: 6px; font-size: 13px; font-weight: 400; }
section p { margin: 0; padding: 0 16px 14px; }
table { width: 100%; border-collapse: collapse; table-layout: fixed; }
th { padding: 4px 16px 6px; font-size: 12px; font-weight: 500; text-align: left; }
td { padding: 8px 16px; border-top: 1px solid var(--rule); vertical-align: top; }
th:first-child { width: 24%; }
th:nth-child(2):not(:last-child) { width: 136px; }
th:nth-child(4) { width: 200px; }
#hosts th { width: 32%; }
#hosts th:nth-child(2) { width: 76px; }
#hosts tr > :nth-child(2) { text-align: right; }
summary { padding: 10px 16px; border-top: 1px solid var(--rule); cursor: pointer; }
.chips { display: flex; flex-wrap: wrap; align-items: baseline; gap: 3px 6px; margin-top: 2px; color: var(--muted); font-size: 12px; }
.chips code { padding: 0 6px; border-radius: 4px; background: var(--page); color: var(--text); }
.figures { display: flex; flex-wrap: wrap; justify-content: space-between; gap: 0 8px; font-size: 12.5px; }
svg { display: block; width: 100%; margin-top: 2px; border-radius: 3px; background: var(--rule); }
rect { fill: currentColor; }
.used { height: 7px; }
.allocated { height: 3px; }
.allocated .active { color: var(--muted); }
footer, nav { display: flex; flex-wrap: wrap; justify-content: space-between; gap: 6px 16px; }
footer { margin-top: 18px; }

@media (max-width: 820px) {
  main { padding: 20px 12px; }
  dl { grid-template-columns: 1fr 1fr; gap: 8px; }
  thead, td:empty { display: none; }
  table, tbody { display: block; }
  tr { display: grid; grid-template-columns: 1fr 1fr; gap: 4px 14px; padding: 10px 16px; border-top: 1px solid var(--rule); }
  td { padding: 0; border: 0; }
  td:nth-child(2) { text-align: right; }
  section:not(#hosts) td:nth-child(n + 3), #held td { grid-column: 1 / -1; text-align: left; }
  #hosts td:nth-child(2)::before { content: 'VMs '; color: var(--muted); }
  #policies time::before { content: 'acted '; }
  #hosts td:nth-child(3)::before { content: 'CPU'; font-size: 12px; color: var(--muted); }
  #hosts td:nth-child(4)::before { content: 'Memory'; font-size: 12px; color: var(--muted); }
  .figures { flex-direction: column; }
}
`;
