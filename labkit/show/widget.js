// What picker.js and viewer.js share. It is put in front of each.

function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

// Sends a request to the kernel, and waits for its answer. An error in the answer is thrown.
function ask(model, request, buffers = []) {
  const id = Math.random();
  return new Promise((resolve, reject) => {
    const listen = (answer, attached) => {
      if (answer.id !== id) return;
      model.off("msg:custom", listen);
      answer.error ? reject(new Error(answer.error)) : resolve({ ...answer, attached });
    };
    model.on("msg:custom", listen);
    try {
      model.send({ ...request, id }, undefined, buffers);
    } catch {
      reject(new Error("The kernel has ended. Run this cell again."));
    }
  });
}
