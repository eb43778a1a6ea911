// Whether the extension may run on a site.

/** Ports are left out: Firefox's match patterns have none. @param {string} site */
export function sitePattern(site) {
  const { protocol, hostname } = new URL(site);
  return `${protocol}//${hostname}/*`;
}

/** @param {string} site */
export const hasAccess = (site) => chrome.permissions.contains({ origins: [sitePattern(site)] }).catch(() => false);
