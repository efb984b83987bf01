package dev.buildsandbox.core.replay;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.FROM_CACHE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.env.PerRunVariables;
import dev.buildsandbox.core.testing.Project;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The list of per-run variables has what services set, and nothing that an application reads. */
class PerRunNamesTest {
  @TempDir Path temp;

  @Test
  void aNameThatCodeDerivesFromAPropertyCounts() {
    Project project =
        new Project(temp)
            .inferred("name=$(tr a-z. A-Z_ < key); env | grep ^$name= | cut -d= -f2 > out")
            .write("key", "ff.new.cart")
            .set("FF_NEW_CART", "on");
    project.expect(EXECUTED);
    project.set("FF_NEW_CART", "off").expect(EXECUTED, "variable-changed FF_NEW_CART");
    assertThat(project.read("out")).isEqualTo("off\n");
  }

  @Test
  void applicationsShareMostPrefixesWithAService() throws IOException {
    PerRunVariables list = PerRunVariables.of(new Project(temp).job().settings());
    String names =
        """
        FF_USE_NEW_CART AGENT_MODE RUNNER_THREADS ACTIONS_ENABLED STATS_INTERVAL CHANGE_LIMIT
        CI_ENVIRONMENT CI_DEBUG GITHUB_CLIENT_ID GITLAB_URL BITBUCKET_CLIENT_ID CIRCLE_API_KEY
        DRONE_MAX_SPEED DRONE_REPORT_URL BUILD_SOURCEMAP BUILD_BUILDER SYSTEM_TASK_LIMIT
        SYSTEM_JOBS SYSTEM_STAGE SYSTEM_PHASE MEMORY_PRESSURE_LIMIT GITHUB_ACTIONS GITLAB_CI
        """;
    assertThat(names.strip().split("\\s+", -1)).noneMatch(list::contain);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "GITHUB_RUN_ID",
        "GITHUB_RUN_ID GITHUB_RUN_NUMBER GITHUB_RUN_ATTEMPT GITHUB_SHA GITHUB_REF GITHUB_REF_NAME GITHUB_HEAD_REF GITHUB_ACTOR GITHUB_ENV GITHUB_PATH GITHUB_OUTPUT GITHUB_STATE GITHUB_STEP_SUMMARY GITHUB_WORKFLOW_SHA GITHUB_TOKEN RUNNER_NAME RUNNER_TRACKING_ID ACTIONS_ID_TOKEN_REQUEST_URL ACTIONS_ORCHESTRATION_ID STATS_VMFE ImageVersion INVOCATION_ID",
        "CI_JOB_ID CI_JOB_TOKEN CI_JOB_STARTED_AT CI_PIPELINE_IID CI_COMMIT_SHA CI_MERGE_REQUEST_IID CI_CONCURRENT_ID CI_RUNNER_ID CI_PROJECT_DIR CI_REPOSITORY_URL CI_REGISTRY_PASSWORD CI_DEPENDENCY_PROXY_PASSWORD CI_SERVER_REVISION CI_TRACEPARENT GITLAB_USER_LOGIN GITLAB_ENV RUNNER_TEMP_PROJECT_DIR FF_USE_FASTZIP FF_NETWORK_PER_BUILD HOSTNAME",
        "BUILD_NUMBER BUILD_URL EXECUTOR_NUMBER JENKINS_NODE_COOKIE CHANGE_ID CHANGE_AUTHOR CHANGE_BRANCH GIT_COMMIT GIT_PREVIOUS_SUCCESSFUL_COMMIT",
        "BUILD_BUILDID BUILD_BUILDURI BUILD_SOURCEVERSIONMESSAGE BUILD_REQUESTEDFORID AGENT_ID AGENT_NAME AGENT_MACHINENAME AGENT_CLOUDID AGENT_HOMEDIRECTORY AGENT_VERSION SYSTEM_JOBID SYSTEM_PLANID SYSTEM_OIDCREQUESTURI SYSTEM_TASKINSTANCEID SYSTEM_PULLREQUEST_PULLREQUESTID",
        "CIRCLE_BUILD_NUM CIRCLE_PREVIOUS_BUILD_NUM CIRCLE_SHA1 CIRCLE_SHELL_ENV CIRCLE_INTERNAL_SCRATCH CIRCLE_WORKFLOW_JOB_ID CIRCLE_PIPELINE_ID CIRCLE_OIDC_TOKEN_V2 CI_PULL_REQUEST",
        "BITBUCKET_BUILD_NUMBER BITBUCKET_COMMIT BITBUCKET_PIPELINE_UUID BITBUCKET_STEP_UUID BITBUCKET_DOCKER_HOST_INTERNAL BITBUCKET_PR_ID",
        "DRONE_BUILD_NUMBER DRONE_COMMIT DRONE_COMMIT_SHA DRONE_STAGE_MACHINE DRONE_DOCKER_NETWORK_ID CI_BUILD_STARTED CI_PREV_PIPELINE_NUMBER CI_STEP_STARTED CI_MACHINE"
      })
  void aSecondJobOfEachServiceHits(String differing) {
    Project first = new Project(temp, "first").inferred("env >/dev/null; echo made > out");
    Project second = new Project(temp, "second").inferred("env >/dev/null; echo made > out");
    for (String name : differing.split(" ", -1)) {
      first.set(name, "10000001");
      second.set(name, "20000002");
    }
    first.expect(EXECUTED);
    second.expect(FROM_CACHE);
  }
}
