// Whether the extension may run on a site.

/** Ports are left out: Firefox's match patterns have none. @param {string} site */
export function sitePattern(site) {
  const { protocol, hostname } = new URL(site);
  return `${protocol}//${hostname}/*`;
}

/** With the port where the browser allows one, so that other servers on a computer are left alone. @param {string} site */
export const narrowestPattern = (site) => (chrome.runtime.getURL("").startsWith("moz-") ? sitePattern(site) : `${site}/*`);

/** @param {string} site */
export const hasAccess = (site) => chrome.permissions.contains({ origins: [sitePattern(site)] }).catch(() => false);
