// The Share dialog's frame. Like the real one, it makes requests of its own.
import { byId } from "./ui/dom.js";

/**
 * @param {string} url
 * @returns {Promise<boolean>}
 */
function reaches(url) {
  return new Promise((resolve) => {
    const xhr = new XMLHttpRequest();
    xhr.open("GET", url + location.search);
    xhr.onloadend = () => resolve(xhr.status === 200);
    xhr.send();
  });
}

const [own, other] = await Promise.all([
  reaches("/drivesharing/permissions"),
  reaches("https://people-pa.clients6.google.com/v2/people/autocomplete"),
]);
byId("access").textContent = own && other ? "Sharing is on." : "The sharing service cannot be reached.";
parent.postMessage({ shared: { own, other } }, location.origin);
