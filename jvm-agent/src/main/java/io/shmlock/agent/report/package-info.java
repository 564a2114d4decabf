/** What the agent says, and where. Internal. */
@NullMarked
package io.shmlock.agent.report;

import org.jspecify.annotations.NullMarked;
