const LOOKS = {
  passing: '#1a7f37',
  failing: '#cf222e',
  pending: '#9a6700',
  none: '#6e7781',
};

export function badge(state: keyof typeof LOOKS): string {
  return `<svg xmlns="http://www.w3.org/2000/svg" width="100" height="20" role="img" aria-label="audit: ${state}">
<rect width="100" height="20" rx="3" fill="${LOOKS[state]}"/><path d="M3 0h39v20H3a3 3 0 0 1-3-3V3a3 3 0 0 1 3-3" fill="#424a53"/>
<g fill="#fff" font-family="Verdana,DejaVu Sans,sans-serif" font-size="11" text-anchor="middle">
<text x="21" y="14">audit</text><text x="71" y="14">${state}</text></g></svg>
`;
}
