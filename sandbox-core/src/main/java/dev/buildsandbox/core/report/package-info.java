/** Internal. The report of a whole build, as JSON and as one HTML page. */
@NullMarked
package dev.buildsandbox.core.report;

import org.jspecify.annotations.NullMarked;
