/**
 * Debian's `jgit` leaves these libraries off its class path, and cannot start without them. They come with
 * the package, and the launcher takes more libraries from this variable.
 */
export const JGIT_ENVIRONMENT = {
  JGIT_CLASSPATH: [
    'org.eclipse.jgit.lfs',
    'org.eclipse.jgit.http.apache',
    'httpclient',
    'httpcore',
    'commons-logging',
    'slf4j-nop',
  ]
    .map((name) => `/usr/share/java/${name}.jar`)
    .join(':'),
};
