SwaggerUIBundle({
  url: document.getElementById("docs").dataset.schema,
  dom_id: "#docs",
  deepLinking: true,
  defaultModelsExpandDepth: 0,
  // By default it would send the schema's address to a validator on the internet.
  validatorUrl: null,
});
