SwaggerUIBundle({
  url: "openapi.json",
  dom_id: "#reference",
  deepLinking: true,
  validatorUrl: null, // the default is a site on the internet
  defaultModelsExpandDepth: 0,
});
