/** Hands the engine tests their server: one URL that may create databases, and one of an ordinary role. */
export default function setup(project) {
  project.provide('postgres', {
    adminUrl: process.env.TAGWELL_TEST_ADMIN_URL,
    userUrl: process.env.TAGWELL_TEST_USER_URL,
  });
}
