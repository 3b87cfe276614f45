// dependency-cruiser cannot use TypeScript 7, so Babel reads the files for it. Babel would drop the imports of types.
const keepEveryImport = {
  visitor: {
    /** @param {{ node: { body: { type: string }[] } }} program */
    Program(program) {
      const imports = program.node.body.filter((statement) => statement.type === 'ImportDeclaration');
      for (const statement of imports) Object.assign(statement, { importKind: 'value', specifiers: [] });
    },
  },
};

module.exports = { plugins: [() => keepEveryImport], presets: ['@babel/preset-typescript'] };
