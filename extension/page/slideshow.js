// The frame of a Google Slides slideshow gets plaintext from the editor's page, so it asks that page to guard it.
"use strict";

frameElement?.dispatchEvent(new Event("inkveil-frame", { bubbles: true, composed: true }));
