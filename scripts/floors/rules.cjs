// Holds the floors that docs/architecture.md draws. A folder imports only from the floors below its own.

const MAIN_FLOORS = [
  ['desktop', 'commands'],
  ['import', 'export', 'backup'],
  ['operations'],
  ['search'],
  ['history'],
  ['corrections'],
  ['problems'],
  ['tag-index'],
  ['tables'],
  ['connections', 'launch'],
  ['postgres'],
  ['app'],
];

/** Every folder of the window that is named nowhere else here is a feature. */
const FEATURES = '(?!(?:shell|cells|session|ui)/)[^/]+';
const WINDOW_FLOORS = [['shell'], [FEATURES], ['cells'], ['session'], ['ui']];

/**
 * For each floor, a rule against importing from above it, or from another folder beside it.
 * @param {string} root
 * @param {string[][]} floors
 */
function floorRules(root, floors) {
  return floors.map((floor, level) => ({
    name: `${root}-floor-${floors.length - level}`,
    comment: 'Move what both need to a lower floor.',
    severity: 'error',
    from: { path: `^${root}/(${floor.join('|')})/` },
    to: {
      path: `^${root}/(?:${floors
        .slice(0, level + 1)
        .flat()
        .join('|')})/`,
      pathNot: `^${root}/$1/`,
    },
  }));
}

module.exports = {
  forbidden: [
    ...floorRules('electron', MAIN_FLOORS),
    ...floorRules('renderer', WINDOW_FLOORS),
    {
      name: 'folder-without-a-floor',
      comment: 'Give the new folder its place in MAIN_FLOORS.',
      severity: 'error',
      from: {},
      to: { path: '^electron/[^/]+/', pathNot: `^electron/(?:${MAIN_FLOORS.flat().join('|')})/` },
    },
    {
      name: 'subfolder-imports-its-parent',
      comment: "A folder's own files put its subfolders to work, so this would be a cycle.",
      severity: 'error',
      // The embedded server stands above its parent, which never imports it.
      from: { path: '^((?:electron|renderer)/[^/]+)/[^/]+/', pathNot: '^electron/postgres/embedded/' },
      to: { path: '^$1/[^/]+$' },
    },
    {
      name: 'folder-cycle',
      comment: 'These folders depend on each other, perhaps by way of others.',
      severity: 'error',
      scope: 'folder',
      from: { path: '^(electron|renderer)/' },
      to: { circular: true },
    },
  ],
  options: {
    babelConfig: { fileName: 'scripts/floors/babel.cjs' },
    includeOnly: '^(electron|renderer)/',
    enhancedResolveOptions: { extensions: ['.ts', '.tsx'] },
  },
};
